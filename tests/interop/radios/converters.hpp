// The two converters of a radio that runs by the clock and has no hardware. What it receives is a
// slow tone whose phase tells the time, so what it transmits shows the delay from antenna to
// antenna. Each event goes as a line of "name value" to the file that RADIO_LOG names.
#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <complex>
#include <cstdlib>
#include <fstream>
#include <map>
#include <string>
#include <thread>

namespace stand_in {

using Sample = std::complex<float>;
constexpr double kTonePeriod = 16, kTurn = 6.283185307179586;

inline double now() {
    const auto time = std::chrono::steady_clock::now().time_since_epoch();
    return std::chrono::duration<double>(time).count();
}

inline void sleep_until(double time) {
    std::this_thread::sleep_for(std::chrono::duration<double>(time - now()));
}

template <typename Value>
void note(const std::string& name, Value value) {
    if (const char* file = std::getenv("RADIO_LOG")) {
        std::ofstream(file, std::ios::app) << name + " " + std::to_string(value) + "\n";
    }
}

// The device's arguments. Times are in s, and sizes in samples.
struct Options {
    std::map<std::string, std::string> texts;

    double number(const std::string& name, double otherwise) const {
        return texts.count(name) ? std::stod(texts.at(name)) : otherwise;
    }
    // What a rate, a frequency and a gain become.
    double rate(double asked) const {
        const double clock = number("clock", asked);
        return clock / std::round(clock / asked);
    }
    double frequency(double asked) const { return std::max(asked, number("lowest", 0)); }
    double gain(double asked) const {
        const double step = number("gain_step", 0.25);
        return std::clamp(step * std::floor(asked / step), 0.0, 60.0);
    }
    double true_rate(double nominal) const { return nominal * (1 + 1e-6 * number("ppm", 0)); }
};

class Receiver {
public:
    static constexpr int kOverflow = -1, kNothing = 0;

    Receiver(const Options& options, double rate)
        : rate_(options.true_rate(rate)),
          packet_(options.number("packet", 512)),
          start_(now()),
          overflow_at_(start_ + options.number("overflow_at", 1e9)),
          unplug_at_(start_ + options.number("unplug_at", 1e9)) {}

    long position() const { return position_; }

    int read(Sample* samples, std::size_t most) {
        if (now() > unplug_at_) {
            sleep_until(now() + 0.05);
            return kNothing;
        }
        if (now() > overflow_at_) {
            overflow_at_ += 1e9;
            position_ += 40 * packet_;
            note("overflow", 1);
            return kOverflow;
        }
        const long ready = (position_ / packet_ + 1) * packet_;
        sleep_until(start_ + ready / rate_);
        const auto count = static_cast<int>(std::min<long>(most, ready - position_));
        const auto step = std::polar(1.0, kTurn / kTonePeriod / rate_);
        auto tone = std::polar(0.5, kTurn * (start_ + position_ / rate_) / kTonePeriod);
        for (int i = 0; i < count; ++i, tone *= step) samples[i] = Sample(tone);
        position_ += count;
        return count;
    }

private:
    double rate_;
    long packet_, position_ = 0;
    double start_, overflow_at_, unplug_at_;
};

class Transmitter {
public:
    Transmitter(const Options& options, double rate)
        : rate_(options.true_rate(rate)),
          buffer_(options.number("buffer", 4096)),
          unplug_at_(now() + options.number("unplug_at", 1e9)) {}

    int underruns = 0;

    // Waits for room, and returns how many it took.
    int write(const Sample* samples, std::size_t most) {
        if (now() > unplug_at_) {
            sleep_until(now() + 0.05);
            return 0;
        }
        if (empty_at_ < now()) {
            if (empty_at_ == 0) note("transmits", 1);
            if (empty_at_ != 0) note("underrun", ++underruns);
            empty_at_ = now();
        }
        const auto count = static_cast<int>(std::min<long>(most, buffer_ / 2));
        const double leaves_at = empty_at_;
        empty_at_ += count / rate_;
        sleep_until(empty_at_ - buffer_ / rate_);
        if (leaves_at > noted_at_ + 0.25 && std::abs(*samples) > 0.1) {
            noted_at_ = leaves_at;
            const double taken_at = std::arg(*samples) / kTurn * kTonePeriod;
            note("delay", std::remainder(leaves_at - taken_at, kTonePeriod));
        }
        return count;
    }

private:
    double rate_;
    long buffer_;
    double unplug_at_, empty_at_ = 0, noted_at_ = 0;
};

}  // namespace stand_in
