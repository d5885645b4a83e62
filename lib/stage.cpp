#include "stage.hpp"

namespace ionosim {

Stage::Stage(const Context& context, std::shared_ptr<const ChannelSpec> spec)
    : context_(context),
      spec_(std::move(spec)),
      added_(context, spec_->added),
      scratch_(context.branches),
      rows_(2 * context.branches, kTile + kPad) {
    paths_.reserve(spec_->paths.size());
    for (const PathSpec& path : spec_->paths) {
        paths_.emplace_back(context, path, spec_->usable_latency);
    }
    only_copies_ = paths_.size() == 1 && spec_->added.tones.empty() && paths_[0].only_copies();
}

Time Stage::look_back() const {
    Time most = 0;
    for (const Path& path : paths_) most = std::max(most, path.look_back());
    return most;
}

void Stage::forget_input() {
    for (Path& path : paths_) path.forget_input();
}

void Stage::render(DelayLine& input, Time time, int count, const Destination& to, std::size_t at,
                   const Sample* upcoming) {
    const int branches = context_.branches, used = branches * (to.gains ? 2 : 1);
    for (int row = 0; paths_.empty() && row < used; ++row) clear(rows_[row], count);
    for (Path& path : paths_) {
        path.render(input, time, count, to.gains, scratch_, rows_, &path != paths_.data());
    }
    added_.add_tones(time, count, rows_);
    const bool noise_last = added_.can_merge_with_noise(time, count);
    if (!noise_last) added_.add_noise(time, count, rows_);
    for (int row = 0; row < used; ++row) {
        Sample* out = (row < branches ? to.outputs[row] : to.gains[row - branches]) + at;
        if (noise_last && row < branches) {
            added_.merge_with_noise(row, time, count, rows_[row], out, upcoming);
        } else {
            context_.kernels.merge(rows_[row], count, pairs(out));
        }
    }
}

bool Stage::only_add_noise(const Sample* samples, Time time, int count, Sample* out,
                           const Sample* upcoming) {
    if (!only_copies_ || !added_.can_merge_with_noise(time, count)) return false;
    const Split interleaved{const_cast<float*>(pairs(samples)), nullptr};
    added_.merge_with_noise(0, time, count, interleaved, out, upcoming);
    return true;
}

}  // namespace ionosim
