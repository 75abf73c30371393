most = 5


def uneven(i):
    """Of two ways to split a small set in two, one has both parts at least as good as the other's.

    Without ties, this says that agent i is not MMS-feasible on the sets of up to `most` goods.
    """
    return any(
        v(i, B) <= v(i, A)
        and v(i, S - B) <= v(i, A)
        and v(i, B) <= v(i, S - A)
        and v(i, S - B) <= v(i, S - A)
        for S in subsets(goods)
        if len(S) <= most
        for A in subsets(S)
        for B in subsets(S)
        if B != A and B != S - A
    )


def efx_or_uneven(X):
    return efx(X) or uneven(2)
