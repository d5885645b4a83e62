// A measured gain, read between its points and in a loop.
#pragma once

#include "gaussian_process.hpp"

namespace ionosim {

class RecordedGain {
public:
    // The spec must outlive this object.
    RecordedGain(const Context& context, const Replay& spec)
        : context_(context), spec_(spec), clock_(spec.clock), values_(1, kBatch) {}

    // At up to kBatch times.
    void evaluate(Time first, Time interval, int count);
    Split values() { return values_[0]; }

private:
    Context context_;
    const Replay& spec_;
    Clock clock_;
    Rows values_;
};

}  // namespace ionosim
