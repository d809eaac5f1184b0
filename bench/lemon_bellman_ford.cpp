// Times LEMON's Bellman-Ford from vertex 0 on a graph that gap_peers.py serialised. It uses the
// fastest graph class, and looks for a cycle at doubling rounds: checkedStart() would wait n
// rounds.
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <fstream>
#include <utility>
#include <vector>

#include <lemon/bellman_ford.h>
#include <lemon/static_graph.h>

template <typename Item> static std::vector<Item> read_items(std::istream &in, int64_t count) {
    std::vector<Item> items(count);
    in.read(reinterpret_cast<char *>(items.data()), count * sizeof(Item));
    return items;
}

int main(int argc, char **argv) {
    std::ifstream in(argc > 1 ? argv[1] : "", std::ios::binary);
    if (!in.ignore(1))
        return 1;
    auto sizes = read_items<int64_t>(in, 2);
    auto offsets = read_items<int64_t>(in, sizes[1] + 1);
    auto entries = read_items<int32_t>(in, 2 * sizes[0]); // target and weight in turn

    std::vector<std::pair<int, int>> arcs;
    for (int row = 0; row < sizes[1]; row++)
        for (int64_t entry = offsets[row]; entry < offsets[row + 1]; entry++)
            arcs.emplace_back(row, entries[2 * entry]);
    using Graph = lemon::StaticDigraph;
    Graph graph;
    graph.build(static_cast<int>(sizes[1]), arcs.begin(), arcs.end());
    Graph::ArcMap<int> weights(graph);
    for (int entry = 0; entry < sizes[0]; entry++)
        weights[graph.arc(entry)] = entries[2 * entry + 1];

    lemon::BellmanFord<Graph> search(graph, weights);
    auto started = std::chrono::steady_clock::now();
    search.init();
    search.addSource(graph.node(0));
    bool cycle = false;
    for (int64_t round = 1; !cycle && !search.processNextWeakRound(); round++)
        cycle = (round & (round - 1)) == 0 && !search.negativeCycle().empty();
    std::chrono::duration<double> taken = std::chrono::steady_clock::now() - started;

    long long sum = 0;
    for (int row = 0; !cycle && row < sizes[1]; row++)
        sum += search.dist(graph.node(row));
    std::printf("Trial Time: %f\n", taken.count());
    if (cycle)
        std::puts("negative cycle");
    else
        std::printf("distances sum to %lld\n", sum);
    return 0;
}
