#include "blocks.hpp"

#include "feed.hpp"

namespace ionosim {
namespace {

// Costs are in the time of one complex tap for one sample.
constexpr double kPass = 1.5;  // over one value in the cache
constexpr int kShortestHop = 32;

// Long transforms outgrow the cache.
double transform_cost(int size) {
    return 100 + size * (5 + std::min(size / 1000.0, 15.0));
}

double filter_cost(const FilterSpec& filter) {
    const int hop = filter.fft_hop;
    return hop ? 2 * transform_cost(2 * hop) / hop + 3 * kPass : filter.taps.size();
}

// For one sample. Taps that move are applied twice: as at the knot before, and at the one after.
double cost(const Blocks& blocks, const FaderSpec& fader, int branches) {
    const double transform = transform_cost(blocks.size);
    const double products = kPass * blocks.parts * blocks.size;
    const int passes = fader.hold ? 1 : 2;
    const double each_branch = passes * ((transform + products) / blocks.hop + blocks.head) +
                               blocks.parts * transform / fader.knot_interval +
                               (fader.hold ? products / fader.hold : 0) + 2 * kPass;
    return transform / blocks.hop + branches * each_branch;
}

}  // namespace

std::optional<Blocks> Blocks::choose(const PathSpec& path, int branches, Time usable_latency) {
    const FaderSpec& fader = path.fader;
    const FilterSpec& filter = path.feed.filters.front();
    const int taps = fader.taps();
    if (taps == 1) return {};
    int reached = 0;
    for (int branch = 0; branch < branches; ++branch) reached += fader.reaches(branch);

    std::optional<Blocks> best;
    double least = reached * taps * (fader.hold ? 1 : 2);
    const auto consider = [&](const Blocks& blocks, double saved) {
        const double own = cost(blocks, fader, reached) - saved;
        if (own >= least) return;
        best = blocks;
        least = own;
    };
    const bool has_one_filter =
        path.feed.filters.size() == 1 && !filter.slide && !filter.taps.empty();
    const Time room =
        std::max<Time>(usable_latency - fader.centre() - Feed::look_ahead(path.feed), 0);
    for (int hop = kShortestHop; hop <= (fader.hold ? fader.hold : fader.knot_interval); hop *= 2) {
        if (has_one_filter && fader.centre() - filter.delay + hop - 1 <= usable_latency) {
            const int length = taps + static_cast<int>(filter.taps.size()) - 1;
            consider({hop, Fft::size_from(hop + length - 1), 0, 1, true}, filter_cost(filter));
        }
        const auto head = static_cast<int>(std::max<Time>(hop - 1 - room, 0));
        if (head >= taps) continue;
        consider({hop, Fft::size_from(hop + taps - head - 1), head, 1, false}, 0);
        consider({hop, 2 * hop, head, (taps - head + hop - 1) / hop, false}, 0);
    }
    return best;
}

}  // namespace ionosim
