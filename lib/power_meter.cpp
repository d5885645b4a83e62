#include "ionosim/power_meter.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

namespace ionosim {
namespace {

// Against the signal's power: where a dip begins, where a pause ends, and which bins are pauses.
constexpr double kQuiet = 0.1, kResumed = 0.25, kFloor = 0.16;
// A block at the edge of a burst is partly silent. It counts only while there is no other.
constexpr double kEdgeWeight = 1.0 / 256;
// The same holds for a block that so many bursts have filled: beside longer ones, they are clicks.
constexpr int kClicksInBlock = 4;
// Bursts are the signal, and the rest a floor, if they hold this share of the energy.
constexpr double kLeastShareOfBursts = 1.0 / 3;
// A loud start is a transient once a far weaker input has lasted this many times as long.
constexpr double kAfterTransient = 20, kRecentBlocks = 16;
constexpr int kBlocksPerRefresh = 32;
constexpr double kSettledBlocks = 256;
constexpr double kSmallestStep = 0.002;  // 0.01 dB; a steady level leaves the tiles whole

int bin_of(double power) {
    const auto single = static_cast<float>(std::min(power, 1e38));
    std::uint32_t bits;
    std::memcpy(&bits, &single, sizeof bits);
    return static_cast<int>(bits >> 21 & 0x3FF);
}

}  // namespace

void DipShape::add(double level) {
    for (int i = 0; i < kLevels; ++i) {
        blocks_under_[i] = level < kEdges[i] ? blocks_under_[i] + 1 : 0;
    }
}

// A trough of full AM lasts 4.9 times as long as its fall by 6 dB, and twice that by 12 dB.
bool DipShape::is_pause() const {
    for (int i = 4; i < kLevels; ++i) {
        const double length = blocks_under_[i];
        if (length >= 8 * (blocks_under_[i - 2] - length + 1)) return true;
        if (length >= 3 * (blocks_under_[i - 4] - length + 1)) return true;
    }
    return false;
}

int PowerMeter::take(const Sample* samples, int count) {
    int done = 0;
    for (bool has_changed = false; done < count && !has_changed;) {
        const Sample* next = samples + done;
        int length = is_silent_ || zeros_ > 0 ? 0 : std::min(count - done, kBlock - held_);
        while (length > 0 && are_zeros(next + length - 1, 1)) --length;
        if (length > 0) {
            has_changed = append(next, length);  // no silence fits in
        } else if (is_silent_ && count - done >= kBlock && are_zeros(next, kBlock)) {
            zeros_ += length = kBlock;
        } else {
            has_changed = take_one(*next);
            length = 1;
        }
        done += length;
    }
    return done;
}

bool PowerMeter::begin_silence() {
    is_silent_ = follows_silence_ = true;
    if (dip_.blocks > 0) add_to_pause(0);
    if (active_blocks_ > 0 || held_ == 0) return false;
    // A first burst too short for a block must have its noise too.
    std::fill(partial_.begin() + held_, partial_.end(), Sample{});
    power_ = static_cast<double>(power_of(partial_.data())) * kBlock / held_;
    return true;
}

void PowerMeter::take_burst(const Sample* samples, std::size_t count) {
    begin_silence();
    for (std::size_t done = 0; done < count;) {
        done +=
            take(samples + done, static_cast<int>(std::min<std::size_t>(count - done, 1 << 20)));
    }
    begin_silence();
}

bool PowerMeter::are_zeros(const Sample* samples, int count) const {
    const auto* parts = reinterpret_cast<const float*>(samples);
    const int with_imaginary = !real_;
    int others = 0;
    for (int i = 0; i < count; ++i) {
        others |= (parts[2 * i] != 0) | (with_imaginary & (parts[2 * i + 1] != 0));
    }
    return !others;
}

bool PowerMeter::take_one(Sample sample) {
    if (are_zeros(&sample, 1)) return ++zeros_ == kBlock && !is_silent_ && begin_silence();
    const Sample zero{};
    bool has_changed = false;
    if (is_silent_) silent_samples_ += zeros_, ++bursts_in_block_;
    for (int i = 0; !is_silent_ && i < zeros_; ++i) has_changed |= append(&zero, 1);
    zeros_ = 0;
    is_silent_ = false;
    return append(&sample, 1) || has_changed;
}

// They must fit into the block that has been begun.
bool PowerMeter::append(const Sample* samples, int count) {
    if (count == kBlock) return add_block(samples);
    std::copy_n(samples, count, partial_.begin() + held_);
    held_ = (held_ + count) % kBlock;
    return held_ == 0 && add_block(partial_.data());
}

PowerMeter::Reading PowerMeter::reading() const {
    Reading result;
    result.silent_samples = silent_samples_ + zeros_;
    const Sum active = signal();
    if (active.blocks == 0) return result;
    // A dip that has not ended has not been shown to be a pause.
    result.power = (active.energy + dip_.energy) / (active.blocks + dip_.blocks);
    for (int bin = lowest_; bin < bin_of(kFloor * active.energy / active.blocks); ++bin) {
        result.floor_energy += bins_[bin].energy * kBlock;
        result.floor_samples += bins_[bin].blocks * kBlock;
    }
    double below = 0;
    for (int bin = lowest_; below < result.floor_samples / 2; ++bin) {
        below += bins_[bin].blocks * kBlock;
        if (bins_[bin].blocks > 0) result.floor = bins_[bin].energy / bins_[bin].blocks;
    }
    result.transient_energy = transient_.energy * kBlock;
    result.transient_samples = transient_.blocks * kBlock;
    const double blocks = std::max(averaged_.blocks, 1.0);
    result.mean = sum_ / (blocks * kBlock);
    result.mean_square = sum_of_squares_ / (blocks * kBlock);
    result.mean_power = averaged_.energy / blocks;
    result.means_are_final = averaged_.blocks * kBlock >= memory_;
    return result;
}

bool PowerMeter::add_block(const Sample* block) {
    const float power = power_of(block);
    if (power > 0 && active_blocks_ == 0) power_ = 0;  // that of less than a block gives way
    const bool borders_silence = std::exchange(follows_silence_, false);
    const bool is_of_clicks = std::exchange(bursts_in_block_, 0) >= kClicksInBlock;
    watch_for_lull(power);
    if (!start_is_judged_ && power > 0 && drops_transient(power)) return refresh();
    if (power > 0 && averaged_.blocks * kBlock < memory_) {
        add_to_means(block);
        averaged_.add(power);
    }

    const bool quiet = power == 0 || power < (in_pause_ ? kResumed : kQuiet) * power_;
    shape_.add(power_ > 0 ? power / power_ : 1);
    if (!quiet) {
        add_to_signal(power, is_of_clicks);
    } else if (in_pause_ || borders_silence || power == 0 || shape_.is_pause()) {
        add_to_pause(power);
    } else {
        dip_.add(power);
    }
    previous_ = power;
    const bool news = !quiet && (active_blocks_ < kSettledBlocks || power > 10 * power_);
    return (since_refresh_ >= kBlocksPerRefresh || news) && refresh();
}

// In a fixed order, of lanes that the compiler can vectorise.
float PowerMeter::power_of(const Sample* block) const {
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
    const float power = (sums[0] + sums[2] + (real_ ? 0 : sums[1] + sums[3])) / kBlock;
    return std::isnormal(power) ? power : 0;
}

void PowerMeter::add_to_means(const Sample* block) {
    constexpr int kLanes = 8;
    const auto* parts = reinterpret_cast<const float*>(block);
    float sums[kLanes] = {}, squares[kLanes] = {}, products[kLanes] = {};
    for (int first = 0; first < 2 * kBlock; first += kLanes) {
        for (int i = 0; i < kLanes; ++i) {
            sums[i] += parts[first + i];
            squares[i] += parts[first + i] * parts[first + i];
            products[i] += parts[first + i] * parts[first + (i ^ 1)];
        }
    }
    for (int i = 0; i < kLanes; i += 2) {
        using Wide = std::complex<double>;
        sum_ += Wide(sums[i], real_ ? 0 : sums[i + 1]);
        sum_of_squares_ += real_ ? squares[i] : Wide(squares[i] - squares[i + 1], 2 * products[i]);
    }
}

void PowerMeter::add_to_pause(float power) {
    if (!in_pause_ && latest_.weight == 1) record({latest_.bin, latest_.power, kEdgeWeight - 1});
    in_pause_ = true;
    if (power > 0) dip_.add(power);
    // At first pauses are recorded too, since what seemed the signal may prove a click.
    if (dip_.blocks > 0 && active_samples() < memory_ / 10) {
        const double mean = dip_.energy / dip_.blocks;
        record({bin_of(std::min(mean, kQuiet * power_)), mean, dip_.blocks});
    }
    dip_ = {};
}

void PowerMeter::add_to_signal(float power, bool is_of_clicks) {
    if (dip_.blocks > 0) record({bin_of(power_), dip_.energy / dip_.blocks, dip_.blocks});
    active_since_refresh_ += dip_.blocks + 1;
    const bool is_edge = in_pause_ || (power > 10 * power_ && previous_ < kQuiet * power);
    latest_ = {bin_of(std::max<double>(power, power_)), power,
               is_edge || is_of_clicks ? kEdgeWeight : 1};
    record(latest_);
    in_pause_ = false;
    dip_ = {};
}

bool PowerMeter::drops_transient(float power) {
    loudest_ = std::max<double>(loudest_, power);
    if (power >= kQuiet * loudest_) {
        start_ = {start_.energy + after_start_.energy + power,
                  start_.blocks + after_start_.blocks + 1};
        after_start_ = {};
        start_is_judged_ = start_.blocks > longest_transient_;
        return false;
    }
    after_start_.add(power);
    // What follows a transient may still be dying down, so its latest blocks stand for it.
    recent_ += (power - recent_) / std::clamp(after_start_.blocks / 8, 1.0, kRecentBlocks);
    if (after_start_.blocks < kAfterTransient * start_.blocks) return false;

    start_is_judged_ = true;
    transient_ = {start_.energy + after_start_.energy - recent_ * after_start_.blocks,
                  start_.blocks};
    bins_ = {};
    shape_ = {};
    dip_ = lull_ = averaged_ = {};
    sum_ = sum_of_squares_ = 0;
    in_pause_ = false;
    record(latest_ = {bin_of(recent_), recent_, 1});
    previous_ = power;
    power_ = 0;
    return true;
}

void PowerMeter::watch_for_lull(float power) {
    if (power >= kQuiet * power_) {
        lull_ = {};
    } else if (power > 0) {
        lull_.add(power);
        if (in_lull()) lull_depth_ = power_ * lull_.blocks / lull_.energy;
    }
}

void PowerMeter::record(const Entry& entry) {
    Sum& bin = bins_[entry.bin];
    bin = {std::max(bin.energy + entry.weight * entry.power, 0.0),
           std::max(bin.blocks + entry.weight, 0.0)};
    lowest_ = std::min(lowest_, entry.bin);
    highest_ = std::max(highest_, entry.bin);
    ++since_refresh_;
}

// From the strongest blocks, which a long pause cannot move, down to the floor.
PowerMeter::Sum PowerMeter::signal() const {
    double total = 0;
    for (int bin = lowest_; bin <= highest_; ++bin) total += bins_[bin].energy;
    Sum sum;
    for (int bin = highest_; bin >= lowest_; --bin) {
        if (bins_[bin].blocks == 0) continue;
        const bool is_enough = sum.blocks > 0 && sum.energy >= kLeastShareOfBursts * total;
        if (is_enough && bin < bin_of(kFloor * sum.energy / sum.blocks)) break;
        sum = {sum.energy + bins_[bin].energy, sum.blocks + bins_[bin].blocks};
    }
    return sum;
}

bool PowerMeter::refresh() {
    const double kept = std::max(1 - active_since_refresh_ * kBlock / memory_, 0.5);
    since_refresh_ = 0;
    active_since_refresh_ = 0;
    for (int bin = lowest_; bin <= highest_; ++bin) {
        // Left to decay for ever, a bin would become a slow subnormal number.
        const double share = bins_[bin].blocks < 1e-30 ? 0 : kept;
        bins_[bin] = {bins_[bin].energy * share, bins_[bin].blocks * share};
    }
    const Sum active = signal();
    active_blocks_ = active.blocks;
    if (active.blocks == 0) return false;
    const double mean = active.energy / active.blocks;
    if (std::abs(mean - power_) <= kSmallestStep * power_) return false;
    if (mean < kQuiet * power_ && start_is_judged_) click_ = power_ / mean;
    power_ = mean;
    return true;
}

}  // namespace ionosim
