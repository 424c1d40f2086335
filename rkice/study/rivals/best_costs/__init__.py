"""Which optimiser reaches the lowest cost within a budget, where the optimum is unknown?"""
