def eff1(X):
    """Envy-free up to one flip, after arXiv 2507.20899: some swap of two goods ends any envy."""
    return all(
        v(i, X[j]) <= v(i, X[i])
        or any(v(i, X[j] - {h} | {g}) <= v(i, X[i] - {g} | {h}) for g in X[i] for h in X[j])
        for i in agents
        for j in agents
    )


def equal_eff1(X):
    """The same, among bundles of one size."""
    return all(len(X[i]) == len(X[0]) for i in agents) and eff1(X)
