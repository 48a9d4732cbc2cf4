"""What the lessons share: controls, charts, diagrams, the player and the Streamlit shell.

Only the `mq-lab` command and the links are stable. The names in this package may change.
"""
