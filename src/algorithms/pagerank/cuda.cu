/* PageRank's rounds on the device. No sum uses atomics, so a run repeats exactly. */
#include "device/packer.cuh"
#include "device/traverse.cuh"

#include <math.h>

extern "C" {
#include "algorithms/pagerank/kernels.h"
}

using namespace gb;

namespace {

struct flow {
    device_memory memory;
    packer exchange;
    edge_lists in;
    int64_t owned, count;
    int64_t *degree;
    double *rank, *share, *inflow, *rank_on_host;
    gb_pagerank_sums *of_block, *of_block_on_host;
};

gb_status create(const gb_run *run, const int64_t *degree, gb_pagerank_fields *fields,
                 void **work) {
    const gb_part *part = run->part;
    flow &s = *(flow *)(*work = GB_NEW_ZERO(flow, 1));
    s.owned = part->owned;
    s.count = part->count;
    s.in.want(s.memory, part, &part->in, false);
    s.exchange.want(s.memory, part, sizeof(double));
    s.memory.want(s.degree, s.owned, degree);
    s.memory.want(s.rank, s.owned);
    s.memory.want(s.share, s.count);
    s.memory.want(s.inflow, s.count);
    s.memory.want(s.of_block, blocks_for(s.owned));
    s.memory.want_pinned(s.of_block_on_host, blocks_for(s.owned));
    s.memory.want_pinned(s.rank_on_host, s.owned);
    gb_status status = s.memory.allocate();
    fields->share = s.exchange.field({s.share, GB_F64}, 1, GB_COPY, nullptr, nullptr);
    fields->inflow = s.exchange.field({s.inflow, GB_F64}, 1, GB_ADD, nullptr, nullptr);
    return status;
}

void gather(void *work) {
    const flow s = *(flow *)work;
    launch(s.count, [=] __device__ {
        for_each_list(s.in, s.count, every_vertex(), [&](auto team, gb_vertex vertex) {
            double sum = 0;
            for (int64_t edge : s.in.edges(team, vertex))
                sum += s.share[s.in.targets[edge]];
            sum = team.reduce(sum, plus());
            if (team.rank() == 0)
                s.inflow[vertex] = sum;
        });
    });
    s.exchange.await_kernels();
}

gb_pagerank_sums settle(void *work, double base, double damping) {
    const flow s = *(flow *)work;
    launch(s.owned, [=] __device__ {
        double change = 0, sunk = 0;
        for (int64_t v : grid_range(s.owned)) {
            double rank = base + damping * s.inflow[v];
            change += fabs(rank - s.rank[v]);
            sunk += s.degree[v] == 0 ? rank : 0;
            s.rank[v] = rank;
            s.share[v] = s.degree[v] == 0 ? 0 : rank / (double)s.degree[v];
        }
        change = block_team().reduce(change, plus());
        sunk = block_team().reduce(sunk, plus());
        if (threadIdx.x == 0)
            s.of_block[blockIdx.x] = {change, sunk};
    });
    gb_pagerank_sums sums = {0, 0};
    download(s.of_block_on_host, s.of_block, blocks_for(s.owned));
    for (int block = 0; block < blocks_for(s.owned); block++) {
        sums.change += s.of_block_on_host[block].change;
        sums.sunk += s.of_block_on_host[block].sunk;
    }
    return sums;
}

gb_pagerank_sums start(void *work, double rank) {
    const flow &s = *(flow *)work;
    fill_bytes(s.rank, 0, s.owned);
    fill_bytes(s.inflow, 0, s.count);
    return settle(work, rank, 0);
}

const double *ranks(void *work) {
    const flow &s = *(flow *)work;
    download(s.rank_on_host, s.rank, s.owned);
    return s.rank_on_host;
}

} // namespace

const gb_pagerank_kernels gb_pagerank_cuda = {create, destroy<flow>, start, gather, settle, ranks};
