def weighted_ef1(X):
    """Agent i is entitled to i + 1 shares."""
    return all(
        len(X[j]) == 0 or any((i + 1) * v(i, X[j] - {g}) <= (j + 1) * v(i, X[i]) for g in X[j])
        for i in agents
        for j in agents
    )
