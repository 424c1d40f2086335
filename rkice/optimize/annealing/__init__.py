"""The local search of `minimize`: annealing that learns which moves pay, and what they will cost.

Its constants were chosen by their fit; docs/library.md says on what.
"""
