#include "fft.hpp"

#include <fftw3.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <new>

namespace ionosim {
namespace {

fftwf_complex* raw(Sample* samples) {
    return reinterpret_cast<fftwf_complex*>(samples);
}

// Plans are estimated, never timed, and kept for good, so that every engine rounds alike.
fftwf_plan shared_plan(int size, int direction, Sample* from, Sample* to) {
    static std::mutex mutex;
    static auto& plans = *new std::map<std::pair<int, int>, fftwf_plan>;
    const std::lock_guard lock(mutex);
    // GNU Radio plans in the same process, under a lock that is not ours to take.
    if (plans.empty()) fftwf_make_planner_thread_safe();
    fftwf_plan& plan = plans[{size, direction}];
    if (!plan) plan = fftwf_plan_dft_1d(size, raw(from), raw(to), direction, FFTW_ESTIMATE);
    return plan;
}

}  // namespace

Fft::Array Fft::allocate(int size) {
    Array array(static_cast<Sample*>(fftwf_malloc(size * sizeof(Sample))), fftwf_free);
    if (!array) throw std::bad_alloc();
    std::uninitialized_fill_n(array.get(), size, Sample());
    return array;
}

Fft::Fft(int size)
    : samples_(allocate(size)),
      bins_(allocate(size)),
      forward_(shared_plan(size, FFTW_FORWARD, samples(), bins())),
      backward_(shared_plan(size, FFTW_BACKWARD, bins(), samples())) {}

void Fft::forward() {
    fftwf_execute_dft(forward_, raw(samples()), raw(bins()));
}

void Fft::backward() {
    fftwf_execute_dft(backward_, raw(bins()), raw(samples()));
}

}  // namespace ionosim
