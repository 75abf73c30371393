def content(i, Y):
    """Any envy ends without any good of the other's, and without any chore of her own."""
    return all(
        v(i, Y[j]) <= v(i, Y[i])
        or (
            all(v(i, Y[j] - {g}) <= v(i, Y[i]) for g in Y[j] if v(i, {g}) > 0)
            and all(v(i, Y[j]) <= v(i, Y[i] - {g}) for g in Y[i] if v(i, {g}) < 0)
        )
        for j in agents
    )


def mixed_mxs(X):
    return all(any(v(i, Y[i]) <= v(i, X[i]) and content(i, Y) for Y in allocations) for i in agents)
