// The paper's formula for three agents by loops and fprintf: `plain_generator GOODS FILE`.

#include <bit>
#include <cstdio>
#include <cstdlib>
#include <vector>

static int bundles;

static int count(int bundle) { return std::popcount(static_cast<unsigned>(bundle)); }

static int less(int i, int a, int b) {
  if (a > b) return -less(i, b, a);
  return i * (bundles * (bundles - 1) / 2) + bundles * a - a * (a + 1) / 2 + b - a;
}

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const int goods = std::atoi(argv[1]), level = goods - 2;
  bundles = 1 << goods;
  FILE* file = std::fopen(argv[2], "w");
  if (!file) return 1;
  std::vector<int> small;
  for (int a = 0; a < bundles; a++)
    if (count(a) < level) small.push_back(a);

  for (int i = 0; i < 3; i++)
    for (int a = 0; a < bundles; a++)
      for (int b = 0; b < bundles; b++)
        if (a != b && (a & b) == a) std::fprintf(file, "%d 0\n", less(i, a, b));
  for (int i = 0; i < 3; i++)
    for (int a : small)
      for (int b : small)
        for (int c : small)
          if (a != b && b != c && (a & c) != a)
            std::fprintf(file, "%d %d %d 0\n", -less(i, a, b), -less(i, b, c), less(i, a, c));
  for (int i = 0; i < 3; i++)
    for (int a = 0; a < bundles; a++)
      for (int b = 0; b < bundles; b++)
        if (count(b) >= level && (count(a) < count(b) || (count(a) == count(b) && a < b)))
          std::fprintf(file, "%d 0\n", less(i, a, b));
  for (int g = 0; g < goods; g++)
    for (int h = g + 1; h < goods; h++) std::fprintf(file, "%d 0\n", less(0, 1 << g, 1 << h));

  int allocations = 1;
  for (int g = 0; g < goods; g++) allocations *= 3;
  std::vector<int> owners(goods);
  for (int code = 0; code < allocations; code++) {
    int shares[3] = {};
    for (int g = goods - 1, rest = code; g >= 0; g--, rest /= 3) {
      owners[g] = rest % 3;
      shares[owners[g]] |= 1 << g;
    }
    if (!shares[0] || !shares[1] || !shares[2]) continue;
    for (int i = 0; i < 3; i++)
      for (int g = 0; g < goods; g++)
        if (owners[g] != i)
          std::fprintf(file, "%d ", less(i, shares[i], shares[owners[g]] ^ (1 << g)));
    std::fprintf(file, "0\n");
  }
  return std::fclose(file) != 0;
}
