# MXS for goods mixed with chores, after Garg and Sharma. For additive values.


def content(i, Y):
    """Envy ends if the other loses any set worth over 0, and if she loses any worth under 0."""
    return all(
        v(i, Y[j]) <= v(i, Y[i])
        or (
            all(v(i, Y[j] - S) <= v(i, Y[i]) for S in subsets(Y[j]) if v(i, S) > 0)
            and all(v(i, Y[j]) <= v(i, Y[i] - S) for S in subsets(Y[i]) if v(i, S) < 0)
        )
        for j in agents
    )


def mixed_mxs(X):
    return all(any(v(i, Y[i]) <= v(i, X[i]) and content(i, Y) for Y in allocations) for i in agents)
