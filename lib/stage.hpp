// The channel for one fixed set of parameters. An update crossfades between two of these.
#pragma once

#include "fader.hpp"
#include "feed.hpp"
#include "rotor.hpp"

namespace ionosim {

// The weight of the new stage, along a curve that starts and ends level.
inline float crossfade_weight(Time elapsed, Time length) {
    const float x = static_cast<float>(elapsed + 1) / static_cast<float>(length);
    return x * x * (3 - 2 * x);
}

class Stage {
public:
    Stage(const Context& context, ChannelSpec spec);
    Stage(const Stage&) = delete;
    Stage& operator=(const Stage&) = delete;

    // How far before time t the input is read to serve t.
    Time look_back() const;

    // Whether its paths leave the signal as it is.
    bool only_copies() const;

    bool follows_power() const { return spec_.follows_power; }
    void set_input_power(double power) {
        if (spec_.follows_power) level_ = static_cast<float>(std::sqrt(power));
    }

    void continue_from(const Stage& other, Time time);
    void forget_input();

    // Prepares the crossfade from `former`, of `length` samples from `time` on. Paths that differ
    // in phase would cancel in it, so both turn from the former's phase to this stage's.
    void meet(Stage& former, Time time, Time length);
    void end_meeting() { meeting_length_ = 0; }

    // What continue_from has set, as the high and low halves of each clock's origin.
    std::vector<std::uint64_t> clock_origins();
    void set_clock_origins(const std::vector<std::uint64_t>& halves);

    int update = 0;  // the engine's number for it

    // Fills one row for each branch, and with `gains` as many rows again with the gains at
    // 0 Hz. The span lies within one tile. Paths take the Doppler shift of their twins in
    // `lead`: two carriers that drifted apart would cancel in a crossfade.
    void render(DelayLine& input, Time time, int count, bool gains, Stage& lead, Rows& out);

    // The noise, which render leaves out: onto the rows, or faster on a row's way out.
    void add_noise(Time time, int count, Rows& out);
    bool can_merge_with_noise(Time time, int count) const;
    void merge_with_noise(int branch, Time time, int count, Split row, Sample* out,
                          const Sample* upcoming);

    std::vector<Sample> taps(std::size_t path, const std::vector<Time>& times) const;

private:
    struct Turn {
        float first = 0, last = 0;  // rad
    };

    struct Path {
        const PathSpec& spec;
        Feed feed;
        Fader fader;
        Rotor rotor;
        std::vector<Turn> turns;  // for each branch, in a crossfade
    };

    float noise_amplitude() const { return level_ * spec_.noise_amplitude; }
    std::vector<Clock*> clocks();
    void fade(Path& path, Split fed, Time time, int count, bool gains, Rows& out, bool adds);
    void turn(const Turn& turn, Time time, int count, Split row) const;
    void shape_impulses(Time time, int count, Split noise) const;

    Context context_;
    ChannelSpec spec_;
    std::vector<Path> paths_;
    std::vector<Rotor> tones_;
    Rows scratch_, ones_;
    Time meeting_start_ = 0, meeting_length_ = 0;
    float level_ = 1;  // a factor on noise and tones
};

}  // namespace ionosim
