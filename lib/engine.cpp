#include "ionosim/engine.hpp"

#include <mutex>
#include <utility>

#include "check.hpp"
#include "stage.hpp"

namespace ionosim {
namespace {

// Input kept beyond need, so that most updates to a longer delay can start at once.
constexpr Time kSpareHistory = 2048;

// Moves `to` toward itself from `from`.
void crossfade(Split from, Split to, Time elapsed, Time length, int count) {
    for (int i = 0; i < count; ++i) {
        const float weight = crossfade_weight(elapsed + i, length);
        to.re[i] = from.re[i] + weight * (to.re[i] - from.re[i]);
        to.im[i] = from.im[i] + weight * (to.im[i] - from.im[i]);
    }
}

}  // namespace

struct Engine::State {
    explicit State(const EngineOptions& chosen)
        : options(chosen),
          context{find_kernels(chosen.kernels.c_str()), chosen.key, chosen.branches},
          rows(2 * chosen.branches, kTile + kPad),
          former_rows(rows) {
        input.restart(0);
    }

    Time now() const { return input.end() - options.latency; }

    void keep_history_for(const Stage& stage) {
        const Time depth = options.latency + stage.look_back();
        if (depth <= input.depth()) return;
        DelayLine deeper(depth + kSpareHistory, kTile);
        deeper.continue_from(input);
        if (running) history_begin = std::max(history_begin, input.end() - input.depth());
        input = std::move(deeper);
    }

    // Stages leave by `retired`, to be freed by the next update and not in the hot loop.
    void start_crossfade() {
        retired = std::exchange(former, std::exchange(current, std::move(waiting)));
        crossfade_end = now() + options.crossfade;
        current->meet(*former, now(), options.crossfade);
    }

    // Across a jump in time there is nothing to crossfade.
    void prepare_jump() {
        if (waiting) current = std::move(waiting);
        current->forget_input();
        current->end_meeting();
        history_begin = crossfade_end = kLongAgo;
        running = false;
    }

    // Goes on from sample `done` of `count`, by at most one tile in one regime. Returns how far.
    int step(const Sample* samples, std::size_t done, std::size_t count, Sample* const* outputs,
             Sample* const* gains) {
        const Time time = now();
        if (waiting && time >= waiting_until) start_crossfade();
        const bool fading_over = time < crossfade_end;

        Time limit = kTile - offset_in(time, kTile);
        if (fading_over) limit = std::min(limit, crossfade_end - time);
        if (waiting) limit = std::min(limit, waiting_until - time);
        auto length = static_cast<int>(std::min<std::size_t>(count - done, limit));

        current->set_input_power(meter.power());
        if (fading_over) former->set_input_power(meter.power());
        const bool is_followed = current->follows_power() || (waiting && waiting->follows_power());
        if ((metering || is_followed) && !meter_paused) length = meter.take(samples + done, length);

        const int branches = options.branches, used = branches * (gains ? 2 : 1);

        const Sample* upcoming = samples + std::min(done + length, count - length);
        const bool noise_last = !fading_over && current->can_merge_with_noise(time, length);
        running = has_run = true;

        // Noise alone needs no rows, and no history where the rest of the call will replace it.
        if (noise_last && used == 1 && options.latency == 0 && !waiting &&
            count - done - length >= static_cast<std::size_t>(input.depth()) &&
            current->only_copies()) {
            const Split pairs{const_cast<float*>(reinterpret_cast<const float*>(samples + done)),
                              nullptr};
            current->merge_with_noise(0, time, length, pairs, outputs[0] + done, upcoming);
            input.postpone(length);
            return length;
        }

        context.kernels.split(reinterpret_cast<const float*>(samples + done), length,
                              input.append(length));
        current->render(input, time, length, gains, *current, rows);
        if (!noise_last) current->add_noise(time, length, rows);
        if (fading_over) {
            former->render(input, time, length, gains, *current, former_rows);
            former->add_noise(time, length, former_rows);
            for (int row = 0; row < used; ++row) {
                crossfade(former_rows[row], rows[row], time - (crossfade_end - options.crossfade),
                          options.crossfade, length);
            }
        }
        for (int row = 0; row < used; ++row) {
            Sample* to = (row < branches ? outputs[row] : gains[row - branches]) + done;
            if (noise_last && row < branches) {
                current->merge_with_noise(row, time, length, rows[row], to, upcoming);
            } else {
                context.kernels.merge(rows[row], length, reinterpret_cast<float*>(to));
            }
        }
        return length;
    }

    static constexpr Time kLongAgo = -(Time{1} << 62);

    const EngineOptions options;
    const Context context;
    std::mutex mutex;
    DelayLine input{kSpareHistory, kTile};
    Time history_begin = kLongAgo;  // the input before this was dropped
    bool running = false;           // whether a sample has passed since the start or a seek
    bool has_run = false;
    int updates = 0;
    PowerMeter meter = options.meter;
    bool metering = false, meter_paused = false;
    std::unique_ptr<Stage> retired, former, current, waiting;
    Time crossfade_end = kLongAgo, waiting_until = 0;
    Rows rows, former_rows;
};

Engine::Engine(const EngineOptions& options, ChannelSpec spec) {
    check(options, {});
    state_ = std::make_unique<State>(options);
    update(std::move(spec));
}

Engine::~Engine() = default;

void Engine::process(const Sample* input, std::size_t count, Sample* const* outputs,
                     Sample* const* gains) {
    State& s = *state_;
    const std::lock_guard lock(s.mutex);
    for (std::size_t done = 0; done < count;) done += s.step(input, done, count, outputs, gains);
}

int Engine::update(ChannelSpec spec) {
    State& s = *state_;
    check(s.options, spec);
    auto stage = std::make_unique<Stage>(s.context, std::move(spec));
    std::unique_ptr<Stage> retired;

    const std::lock_guard lock(s.mutex);
    retired = std::move(s.retired);
    const int number = stage->update = s.updates++;
    s.keep_history_for(*stage);
    if (s.running) {
        s.waiting_until =
            std::max({s.now(), s.crossfade_end, s.history_begin + stage->look_back()});
        stage->continue_from(*s.current, s.waiting_until);
        s.waiting.swap(stage);
    } else {
        if (s.has_run) stage->continue_from(*s.current, s.input.end());
        s.current.swap(stage);
    }
    return number;
}

void Engine::seek(Time position) {
    State& s = *state_;
    const std::lock_guard lock(s.mutex);
    s.prepare_jump();
    s.input.restart(position);
}

void Engine::set_metering(bool always) {
    const std::lock_guard lock(state_->mutex);
    state_->metering = always;
}

bool Engine::pause_meter(bool paused) {
    const std::lock_guard lock(state_->mutex);
    return std::exchange(state_->meter_paused, paused);
}

PowerMeter Engine::meter() const {
    const std::lock_guard lock(state_->mutex);
    return state_->meter;
}

void Engine::restart_meter() {
    const std::lock_guard lock(state_->mutex);
    state_->meter = state_->options.meter;
}

void Engine::measure(const Sample* input, std::size_t count) {
    const std::lock_guard lock(state_->mutex);
    for (std::size_t done = 0; done < count;) {
        const auto length = static_cast<int>(std::min<std::size_t>(count - done, kTile));
        done += state_->meter.take(input + done, length);
    }
}

Time Engine::position() const {
    const std::lock_guard lock(state_->mutex);
    return state_->input.end();
}

std::vector<Sample> Engine::taps(std::size_t path, const std::vector<Time>& times) const {
    State& s = *state_;
    const std::lock_guard lock(s.mutex);
    return (s.waiting ? s.waiting : s.current)->taps(path, times);
}

int Engine::branches() const {
    return state_->options.branches;
}

std::vector<int> Engine::updates_in_use() const {
    State& s = *state_;
    const std::lock_guard lock(s.mutex);
    std::vector<int> numbers;
    for (const auto* stage : {&s.former, &s.current, &s.waiting}) {
        if (*stage) numbers.push_back((*stage)->update);
    }
    return numbers;
}

Snapshot Engine::snapshot() const {
    State& s = *state_;
    const std::lock_guard lock(s.mutex);
    const auto of = [](const std::unique_ptr<Stage>& stage) -> std::optional<Snapshot::Stage> {
        if (!stage) return {};
        return Snapshot::Stage{stage->update, stage->clock_origins()};
    };
    std::vector<Sample> input(s.input.depth());
    const Split held = s.input.at(s.input.end() - s.input.depth());
    for (std::size_t i = 0; i < input.size(); ++i) input[i] = {held.re[i], held.im[i]};
    return {of(s.former),    of(s.current),   of(s.waiting),   std::move(input), s.input.end(),
            s.history_begin, s.crossfade_end, s.waiting_until, s.running,        s.has_run,
            s.updates,       s.meter,         s.metering};
}

void Engine::restore(const Snapshot& snapshot, const std::map<int, ChannelSpec>& specs_by_update) {
    State& s = *state_;
    const auto depth = static_cast<Time>(snapshot.input.size());
    const auto from = [&](const std::optional<Snapshot::Stage>& saved) -> std::unique_ptr<Stage> {
        if (!saved) return nullptr;
        const ChannelSpec& spec = specs_by_update.at(saved->update);
        check(s.options, spec);
        auto stage = std::make_unique<Stage>(s.context, spec);
        if (s.options.latency + stage->look_back() > depth) {
            throw std::invalid_argument("a snapshot with too little input for its paths");
        }
        stage->update = saved->update;
        stage->set_clock_origins(saved->clock_origins);
        return stage;
    };
    auto former = from(snapshot.former), current = from(snapshot.current.value()),
         waiting = from(snapshot.waiting);
    if (former && snapshot.crossfade_end > snapshot.position - s.options.latency) {
        current->meet(*former, snapshot.crossfade_end - s.options.crossfade, s.options.crossfade);
    }
    DelayLine input(depth, kTile);
    input.restart(snapshot.position);
    const Split held = input.at(snapshot.position - depth);
    for (Time i = 0; i < depth; ++i) {
        held.re[i] = snapshot.input[i].real();
        held.im[i] = snapshot.input[i].imag();
    }

    const std::lock_guard lock(s.mutex);
    s.former.swap(former);
    s.current.swap(current);
    s.waiting.swap(waiting);
    s.input = std::move(input);
    s.history_begin = snapshot.history_begin;
    s.crossfade_end = snapshot.crossfade_end;
    s.waiting_until = snapshot.waiting_until;
    s.running = snapshot.running;
    s.has_run = snapshot.has_run;
    s.updates = snapshot.updates;
    s.meter = snapshot.meter;
    s.metering = snapshot.metering;
}

}  // namespace ionosim
