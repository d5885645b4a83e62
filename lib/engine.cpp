#include "ionosim/engine.hpp"

#include <mutex>
#include <utility>

#include "check.hpp"
#include "stage.hpp"
#include "thread_pool.hpp"

namespace ionosim {
namespace {

// Input kept beyond need, so that most changes to a longer delay can start at once.
constexpr Time kSpareHistory = 2048;
constexpr Time kLongAgo = -(Time{1} << 62);

// The most samples that are taken in at once, for each thread.
constexpr int kShareOfThread = 64 * kTile;
constexpr int kSlicesPerThread = 8;

// Handing a slice over must be a small part of its work, and so must joining the stream.
int shortest_slice(const ChannelSpec& spec, int branches) {
    constexpr Time kLeastWork = 1 << 16;
    Time work = 4, joining = 0;
    for (const PathSpec& path : spec.paths) {
        const auto filter = static_cast<Time>(path.feed.filters.front().taps.size());
        work += 2 + std::min<Time>(path.fader.taps() + filter, 64) + 32 / path.fader.knot_interval;
        joining = std::max(joining, 4 * (path.fader.taps() + filter));
    }
    return static_cast<int>(
        std::clamp<Time>(std::max(kLeastWork / (work * branches), joining), kTile, kShareOfThread));
}

}  // namespace

struct Engine::State {
    explicit State(const EngineOptions& chosen)
        : options(chosen),
          context{find_kernels(chosen.kernels.c_str()), chosen.key, chosen.branches},
          input(new_input(kSpareHistory)) {
        input.restart(0);
    }

    ~State() { leave_inherited_pool(); }

    void leave_inherited_pool() {
        if (pool && !pool->is_of_this_process()) static_cast<void>(pool.release());
    }

    Time now() const { return input.end() - options.latency; }

    // A delay line takes eight of its blocks at once.
    DelayLine new_input(Time depth) const {
        return {depth, options.threads > 1 ? options.threads * kShareOfThread / 8 : kTile};
    }

    void keep_history(Time look_back) {
        const Time depth = options.latency + look_back;
        if (depth <= input.depth()) return;
        DelayLine deeper = new_input(depth + kSpareHistory);
        deeper.continue_from(input);
        if (running) history_begin = std::max(history_begin, input.end() - input.depth());
        input = std::move(deeper);
    }

    // Measures samples up to the one after which the power changes, or all. Returns how many.
    int measure(const Sample* samples, int count) {
        const bool is_followed = spec->added.first.follows_power || spec->added.last.follows_power;
        return (metering || is_followed) && !meter_paused ? meter.take(samples, count) : count;
    }

    // Goes on from sample `done` of `count`, by at most one tile. Returns how far.
    int step(const Sample* samples, const Sample* metered, std::size_t done, std::size_t count,
             const Destination& to) {
        const Time time = now();
        Stage& stage = *stages.front();
        stage.set_input_power(meter.power());
        const int length = measure(
            metered + done,
            static_cast<int>(std::min<std::size_t>(count - done, kTile - offset_in(time, kTile))));
        const Sample* upcoming = samples + std::min(done + length, count - length);

        // Noise alone needs no history where the rest of the call will replace it.
        if (options.branches == 1 && !to.gains && options.latency == 0 &&
            count - done - length >= static_cast<std::size_t>(input.depth()) &&
            stage.only_add_noise(samples + done, time, length, to.outputs[0] + done, upcoming)) {
            input.postpone(length);
            return length;
        }
        context.kernels.split(pairs(samples + done), length, input.append(length));
        stage.render(input, time, length, to, done, upcoming);
        return length;
    }

    // Takes in `count` samples from `done` on, and then renders slices of them side by side.
    void step_in_slices(const Sample* samples, const Sample* metered, std::size_t done, int count,
                        int slices, const Destination& to) {
        while (stages.size() < static_cast<std::size_t>(options.threads)) {
            stages.push_back(std::make_unique<Stage>(context, spec));
        }
        const Time begin = now();
        stretches.clear();
        for (int taken = 0; taken < count;) {
            const double power = meter.power();
            taken += measure(metered + done + taken, count - taken);
            stretches.push_back({begin + taken, power});
        }
        context.kernels.split(pairs(samples + done), count, input.append(count));

        const auto edge = [=](int slice) {
            const Time time = begin + Time{count} * slice / slices;
            return slice == 0 || slice == slices ? time : time - offset_in(time, kTile);
        };
        const auto render = [&](int slice, int thread) {
            auto stretch = stretches.begin();
            for (Time time = edge(slice), end; time < edge(slice + 1); time = end) {
                while (stretch->end <= time) ++stretch;
                end = std::min(
                    {edge(slice + 1), stretch->end, time - offset_in(time, kTile) + kTile});
                const std::size_t at = done + static_cast<std::size_t>(time - begin);
                stages[thread]->set_input_power(stretch->power);
                stages[thread]->render(input, time, static_cast<int>(end - time), to, at,
                                       samples + at);
            }
        };
        leave_inherited_pool();
        if (!pool) pool = std::make_unique<ThreadPool>(options.threads);
        pool->run(slices, std::cref(render));
    }

    // Samples that meet one measured power.
    struct Stretch {
        Time end;
        double power;
    };

    const EngineOptions options;
    const Context context;
    std::mutex mutex;
    DelayLine input;
    Time history_begin = kLongAgo;  // the input before this was dropped
    bool running = false;
    PowerMeter meter;
    bool metering = false, meter_paused = false;
    std::shared_ptr<const ChannelSpec> spec;
    std::vector<std::unique_ptr<Stage>> stages;  // one, or one for each thread
    int least_slice = kTile;
    std::vector<Stretch> stretches;
    std::unique_ptr<ThreadPool> pool;
};

std::pair<std::uint64_t, std::uint64_t> read_clock(const ClockSpec& clock, Time time) {
    const Fixed reading = Clock(clock).at(time);
    return {whole_part(reading), static_cast<std::uint64_t>(reading)};
}

Engine::Engine(const EngineOptions& options) {
    check(options);
    state_ = std::make_unique<State>(options);
    run({});
}

Engine::~Engine() = default;

void Engine::run(ChannelSpec spec) {
    State& s = *state_;
    check(s.options, spec);
    const auto shared = std::make_shared<const ChannelSpec>(std::move(spec));
    std::vector<std::unique_ptr<Stage>> stages;
    stages.push_back(std::make_unique<Stage>(s.context, shared));

    const std::lock_guard lock(s.mutex);
    s.keep_history(stages.front()->look_back());
    s.spec = shared;
    s.least_slice = shortest_slice(*shared, s.options.branches);
    s.stages.swap(stages);
}

Time Engine::keep_history(Time look_back) {
    const std::lock_guard lock(state_->mutex);
    state_->keep_history(look_back);
    return state_->history_begin + look_back;
}

void Engine::process(const Sample* input, std::size_t count, Sample* const* outputs,
                     Sample* const* gains, const Sample* metered) {
    if (!metered) metered = input;
    State& s = *state_;
    const std::lock_guard lock(s.mutex);
    const auto most = static_cast<std::size_t>(s.options.threads) * kShareOfThread;
    for (std::size_t done = 0; done < count;) {
        s.running = true;
        const auto length = static_cast<int>(std::min(count - done, most));
        const int slices = std::min(kSlicesPerThread * s.options.threads, length / s.least_slice);
        if (s.options.threads > 1 && slices > 1) {
            s.step_in_slices(input, metered, done, length, slices, {outputs, gains});
            done += length;
        } else {
            done += s.step(input, metered, done, count, {outputs, gains});
        }
    }
}

void Engine::seek(Time position) {
    State& s = *state_;
    const std::lock_guard lock(s.mutex);
    for (const std::unique_ptr<Stage>& stage : s.stages) stage->forget_input();
    s.history_begin = kLongAgo;
    s.running = false;
    s.meter.begin_silence();
    s.input.restart(position);
}

void Engine::set_metering(bool always) {
    const std::lock_guard lock(state_->mutex);
    state_->metering = always;
}

void Engine::pause_meter(bool paused) {
    const std::lock_guard lock(state_->mutex);
    state_->meter_paused = paused;
}

PowerMeter Engine::meter() const {
    const std::lock_guard lock(state_->mutex);
    return state_->meter;
}

void Engine::set_meter(const PowerMeter& meter) {
    const std::lock_guard lock(state_->mutex);
    state_->meter = meter;
}

std::vector<Sample> Engine::taps(const PathSpec& path, const std::vector<Time>& times) const {
    check(state_->options, path);
    return Path::taps(state_->context, path, times);
}

int Engine::branches() const {
    return state_->options.branches;
}

Snapshot Engine::snapshot() const {
    State& s = *state_;
    const std::lock_guard lock(s.mutex);
    std::vector<Sample> input(s.input.depth());
    s.context.kernels.merge(s.input.at(s.input.end() - s.input.depth()),
                            static_cast<int>(input.size()), pairs(input.data()));
    return {std::move(input), s.input.end(), s.history_begin, s.running, s.meter, s.metering};
}

void Engine::restore(const Snapshot& snapshot) {
    State& s = *state_;
    const auto depth = static_cast<int>(snapshot.input.size());
    DelayLine input = s.new_input(depth);
    input.restart(snapshot.position);
    s.context.kernels.split(pairs(snapshot.input.data()), depth,
                            input.at(snapshot.position - depth));

    const std::lock_guard lock(s.mutex);
    s.input = std::move(input);
    s.history_begin = snapshot.history_begin;
    s.running = snapshot.running;
    s.meter = snapshot.meter;
    s.metering = snapshot.metering;
    s.stages.resize(1);
    s.stages.front()->forget_input();
    s.keep_history(s.stages.front()->look_back());
}

}  // namespace ionosim
