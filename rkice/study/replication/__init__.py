"""The paper's own experiment: Fig. 1, Fig. 2 and the verdicts on its claims."""
