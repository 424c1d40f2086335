"""Which reading of the paper's open points gives its Fig. 2?"""
