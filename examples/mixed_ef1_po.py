def mixed_ef1_po(X):
    return ef1_mixed(X) and pareto(X)
