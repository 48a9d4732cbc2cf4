"""The lessons: a folder per page, a file per lesson. A wheel installs this as `mq_lessons`."""
