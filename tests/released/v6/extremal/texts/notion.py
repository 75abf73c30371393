def either(X):
    return efx(X) or len(X[0]) == 3
