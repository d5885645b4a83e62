#include "ionosim/power_meter.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace ionosim {
namespace {

constexpr float kSilence = 0.01f, kQuiet = 0.1f;
// A block at the edge of a burst is partly silent. It counts only while there is no other.
constexpr double kEdgeWeight = 1.0 / 256;
constexpr int kBlocksPerRefresh = 32;
constexpr double kSettledBlocks = 256;
constexpr double kSmallestStep = 0.002;  // 0.01 dB; a steady level leaves the tiles whole

int bin_of(float power) {
    std::uint32_t bits;
    std::memcpy(&bits, &power, sizeof bits);
    return static_cast<int>(bits >> 23 & 0xFF);
}

}  // namespace

int PowerMeter::take(const Sample* samples, int count) {
    int done = 0;
    while (done < count) {
        const Sample* block = samples + done;
        const int length = std::min(count - done, kBlock - held_);
        done += length;
        if (length < kBlock) {
            std::copy_n(block, length, partial_.begin() + held_);
            held_ = (held_ + length) % kBlock;
            if (held_ != 0) break;
            block = partial_.data();
        }
        if (add_block(block)) break;
    }
    return done;
}

bool PowerMeter::add_block(const Sample* block) {
    // In a fixed order, of lanes that the compiler can vectorise.
    constexpr int kLanes = 16;
    const auto* parts = reinterpret_cast<const float*>(block);
    float sums[kLanes];
    for (int i = 0; i < kLanes; ++i) {
        const float a = parts[i], b = parts[i + kLanes], c = parts[i + 2 * kLanes],
                    d = parts[i + 3 * kLanes];
        sums[i] = (a * a + b * b) + (c * c + d * d);
    }
    static_assert(4 * kLanes == 2 * kBlock);
    for (int i = 0; i < 4; ++i) sums[i] = (sums[i] + sums[i + 4]) + (sums[i + 8] + sums[i + 12]);
    float power = (sums[0] + sums[2] + (real_ ? 0 : sums[1] + sums[3])) / kBlock;
    if (!std::isnormal(power)) power = 0;
    watch_for_lull(power);

    if (power < kSilence * previous_ && previous_weight_ == 1) record(previous_, kEdgeWeight - 1);
    const bool silent = power < kSilence * power_ || power == 0;
    // At first silence is recorded too, since what seemed the signal may prove a click.
    const bool left_out = power == 0 || (silent && active_samples() >= memory_ / 10);
    previous_weight_ = left_out ? 0 : previous_ < kSilence * power ? kEdgeWeight : 1;
    previous_ = power;
    if (left_out) return false;

    record(power, previous_weight_);
    active_since_refresh_ += !silent;
    const bool news = !silent && (active_blocks_ < kSettledBlocks || power > 10 * power_);
    return (++since_refresh_ == kBlocksPerRefresh || news) && refresh();
}

void PowerMeter::watch_for_lull(float power) {
    if (power >= kQuiet * power_) {
        quiet_blocks_ = quiet_energy_ = 0;
    } else if (power > 0) {
        ++quiet_blocks_;
        quiet_energy_ += power;
        if (in_lull()) lull_depth_ = power_ * quiet_blocks_ / quiet_energy_;
    }
}

void PowerMeter::record(float power, double weight) {
    const int bin = bin_of(power);
    energies_[bin] = std::max(energies_[bin] + weight * power, 0.0);
    blocks_[bin] = std::max(blocks_[bin] + weight, 0.0);
    lowest_ = std::min(lowest_, bin);
    highest_ = std::max(highest_, bin);
}

bool PowerMeter::refresh() {
    const double kept = std::max(1 - active_since_refresh_ * kBlock / memory_, 0.5);
    since_refresh_ = active_since_refresh_ = 0;
    double total = 0;
    for (int bin = lowest_; bin <= highest_; ++bin) {
        // Left to decay for ever, a bin would become a slow subnormal number.
        const double share = blocks_[bin] < 1e-30 ? 0 : kept;
        blocks_[bin] *= share;
        total += energies_[bin] *= share;
    }

    // From the level that halves the energy, which a long silence cannot move, downward.
    double energy = 0, blocks = 0;
    for (int bin = highest_; bin >= lowest_; --bin) {
        const bool past_half = blocks > 0 && energy >= total / 2;
        if (past_half && bin < bin_of(static_cast<float>(kSilence * energy / blocks))) break;
        energy += energies_[bin];
        blocks += blocks_[bin];
    }
    active_blocks_ = blocks;
    if (blocks == 0 || std::abs(energy / blocks - power_) <= kSmallestStep * power_) return false;
    power_ = energy / blocks;
    return true;
}

}  // namespace ionosim
