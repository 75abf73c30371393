def eqx_positive(X):
    return all(
        v(j, X[j] - {g}) <= v(i, X[i])
        for i in agents
        for j in agents
        for g in X[j]
        if v(j, {g}) > 0
    )
