"""The passes of a frame, each with the programs that it runs."""
