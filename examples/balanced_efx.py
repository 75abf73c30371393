def balanced_efx(X):
    """EFX, with bundle sizes that differ by at most 1."""
    return efx(X) and all(len(X[i]) <= len(X[j]) + 1 for i in agents for j in agents)
