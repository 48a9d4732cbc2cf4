"""Jackson and Erlang networks."""
