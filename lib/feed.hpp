// The input as one path sees it: delayed and dispersed.
#pragma once

#include <optional>

#include "buffer.hpp"
#include "fft.hpp"

namespace ionosim {

// A feed depends on the input and the time alone, so it can join a stream anywhere.
class Feed {
public:
    // The spec must outlive this object. No read may be longer than `longest_read`.
    Feed(const Kernels& kernels, const FeedSpec& spec, Time longest_read);

    // How far after and before time t the input is read to serve t.
    static Time look_ahead(const FeedSpec& spec);
    static Time look_back(const FeedSpec& spec);

    // The samples from `first` up to `end`. They last until the next read.
    Split read(DelayLine& input, Time first, Time end);

    void forget();

private:
    class Filter {
    public:
        Filter(const Kernels& kernels, const FilterSpec& spec, const Span& span, Time longest_read);

        Split read(DelayLine& input, Time first, Time end);
        void forget();

    private:
        Split unfiltered(DelayLine& input, Time first, Time end);
        void slide(DelayLine& input, Time time, int count, Split out) const;
        void convolve(DelayLine& input, Time time, int count, Split out);

        const Kernels& kernels_;
        const FilterSpec& spec_;
        const Span& span_;
        bool real_ = true;
        Rows taps_;  // or their spectrum, for FFT convolution
        Rows bins_;
        std::optional<Fft> fft_;
        std::optional<Window> slid_, filtered_;
    };

    void blend(DelayLine& input, Time time, int count, Split out);

    const FeedSpec& spec_;
    std::vector<Filter> filters_;
    std::optional<Window> blended_;
};

}  // namespace ionosim
