// The noise and the tones that are added to each branch.
#pragma once

#include "context.hpp"
#include "rotor.hpp"

namespace ionosim {

class Disturbance {
public:
    // The spec must outlive this object.
    Disturbance(const Context& context, const DisturbanceSpec& spec);

    void set_input_power(double power);

    // The samples lie within one tile.
    void add_tones(Time time, int count, Rows& out);

    // The noise goes onto the rows, or faster on a row's way out.
    void add_noise(Time time, int count, Rows& out);
    bool can_merge_with_noise(Time time, int count) const;
    void merge_with_noise(int branch, Time time, int count, Split row, Sample* out,
                          const Sample* upcoming);

private:
    Ramp at_input_power(double first, double last) const;
    void trace_level(const Ramp& level, Time time, int count, float* out) const;
    void shape_impulses(Time time, int count, float* levels) const;
    bool noise_is_steady() const { return noise_.first == noise_.last && !cell_; }
    std::uint64_t noise_key(int branch) const {
        return context_.key_for(Purpose::noise, 0, branch, 0);
    }

    Context context_;
    const DisturbanceSpec& spec_;
    std::vector<Rotor> tones_;
    int cell_;
    double input_amplitude_ = 1;
    Ramp noise_;
    Rows values_, levels_;
};

}  // namespace ionosim
