"""The paper's formula for three agents by plain loops: `python plain_generator.py GOODS FILE`."""

import sys
from itertools import product


def main(goods: int, path: str) -> None:
    size, level = 1 << goods, goods - 2
    small = [a for a in range(size) if a.bit_count() < level]

    def less(i: int, a: int, b: int) -> int:
        if a > b:
            return -less(i, b, a)
        return i * (size * (size - 1) // 2) + size * a - a * (a + 1) // 2 + b - a

    with open(path, "w") as file:
        for i, a, b in product(range(3), range(size), range(size)):
            if a != b and a & b == a:
                file.write(f"{less(i, a, b)} 0\n")
        for i, a, b, c in product(range(3), small, small, small):
            if a != b and b != c and a & c != a:
                file.write(f"{-less(i, a, b)} {-less(i, b, c)} {less(i, a, c)} 0\n")
        for i, a, b in product(range(3), range(size), range(size)):
            if b.bit_count() >= level and (a.bit_count(), a) < (b.bit_count(), b):
                file.write(f"{less(i, a, b)} 0\n")
        for g, h in product(range(goods), repeat=2):
            if g < h:
                file.write(f"{less(0, 1 << g, 1 << h)} 0\n")
        for owners in product(range(3), repeat=goods):
            shares = [sum(1 << g for g in range(goods) if owners[g] == i) for i in range(3)]
            if all(shares):
                for i, g in product(range(3), range(goods)):
                    if owners[g] != i:
                        file.write(f"{less(i, shares[i], shares[owners[g]] ^ 1 << g)} ")
                file.write("0\n")


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
