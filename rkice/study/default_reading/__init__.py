"""Do the verdicts hold under the plainest reading of the paper too?"""
