"""Formulas: text → tree → compiled f, ∇f and ∇²f.

`tree` and `calculus` are for those who walk a formula. `symbolic` alone imports sympy, and is not imported here.
"""
