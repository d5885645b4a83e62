// A spec at work on one thread. Stages of one spec give the same bits, wherever each begins.
#pragma once

#include "disturbance.hpp"
#include "path.hpp"

namespace ionosim {

// The caller's arrays: one for each branch, and unless `gains` is null one for each gain.
struct Destination {
    Sample* const* outputs;
    Sample* const* gains;
};

class Stage {
public:
    Stage(const Context& context, std::shared_ptr<const ChannelSpec> spec);
    Stage(const Stage&) = delete;
    Stage& operator=(const Stage&) = delete;

    // How far before time t the input is read to serve t.
    Time look_back() const;

    void forget_input();
    void set_input_power(double power) { added_.set_input_power(power); }

    // Writes samples that lie within one tile, from index `at` on. `upcoming` is the input that
    // the next call will need.
    void render(DelayLine& input, Time time, int count, const Destination& to, std::size_t at,
                const Sample* upcoming);

    // The same for one branch, without rows or history, if it adds noise and does nothing else.
    // Returns whether it did.
    bool only_add_noise(const Sample* samples, Time time, int count, Sample* out,
                        const Sample* upcoming);

private:
    Context context_;
    std::shared_ptr<const ChannelSpec> spec_;
    std::vector<Path> paths_;
    Disturbance added_;
    bool only_copies_;
    Scratch scratch_;
    Rows rows_;
};

}  // namespace ionosim
