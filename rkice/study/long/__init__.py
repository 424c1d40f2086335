"""Do the slopes of Fig. 1 hold at greater lengths?"""
