// The streaming channel. Every method may be called from any thread.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ionosim/power_meter.hpp"
#include "ionosim/spec.hpp"

namespace ionosim {

// Names of the kernel sets that this CPU can run, fastest first. The last is "plain".
std::vector<std::string> kernel_names();

struct EngineOptions {
    std::uint64_t key = 0;  // of all random numbers
    int branches = 1;
    Time latency = 0;
    Time crossfade = 1;   // samples over which an update takes hold
    std::string kernels;  // one of kernel_names()
    PowerMeter meter;     // as it starts
};

// What a running engine holds besides its specs, from which another can carry on.
struct Snapshot {
    struct Stage {
        int update = 0;  // how many updates had been made when its spec came
        std::vector<std::uint64_t> clock_origins;
    };
    std::optional<Stage> former, current, waiting;
    std::vector<Sample> input;  // the latest samples
    Time position = 0, history_begin = 0, crossfade_end = 0, waiting_until = 0;
    bool running = false, has_run = false;
    int updates = 0;
    PowerMeter meter;
    bool metering = false;
};

class Engine {
public:
    // Throws std::invalid_argument if the spec is inconsistent or looks beyond the latency.
    Engine(const EngineOptions& options, ChannelSpec spec);
    ~Engine();

    // Writes `count` samples to each of outputs[0..branches) and, unless `gains` is null,
    // the gain at 0 Hz that each of them met to gains[0..branches).
    void process(const Sample* input, std::size_t count, Sample* const* outputs,
                 Sample* const* gains);

    // Crossfades to `spec`, after any crossfade under way. Path i continues the fading and
    // the carrier phase of the former path i. Of several waiting updates the last one wins.
    // Returns the number of this update; the constructor's spec has 0.
    int update(ChannelSpec spec);

    // Forgets the input so far and continues at this sample index.
    void seek(Time position);
    Time position() const;

    // The input's power is measured while a spec follows it, and also if this is set.
    void set_metering(bool always);
    // While it is paused, the input passes unmeasured. Returns whether it was paused before.
    bool pause_meter(bool paused);
    PowerMeter meter() const;
    void restart_meter();
    // Shows the meter samples without passing them through.
    void measure(const Sample* input, std::size_t count);

    // The taps of one path of the latest spec: [time][branch][tap], with their sum appended
    // to each branch as one more tap.
    std::vector<Sample> taps(std::size_t path, const std::vector<Time>& times) const;

    int branches() const;

    // The numbers of the updates whose specs still shape the output.
    std::vector<int> updates_in_use() const;
    Snapshot snapshot() const;
    // Carries on as the engine of the snapshot would. It must have had the same options.
    void restore(const Snapshot& snapshot, const std::map<int, ChannelSpec>& specs_by_update);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace ionosim
