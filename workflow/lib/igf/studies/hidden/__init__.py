"""Factors under the BBP threshold

The paper's model along its grid in p, at its fixed q. The market is taken out, and the weak factors are left. The
curves give how often each test at the 5% level finds that something is left, with one standard error. Tracy-Widom's
test is that of the largest eigenvalue of what is left.
"""
