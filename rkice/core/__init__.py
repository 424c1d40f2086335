"""The optimiser. Everything that can change the outcome of a run lives in this folder."""
