#include "rig.hpp"

#include "arrays.hpp"
#include "ionosim/rig.hpp"

namespace py = pybind11;

namespace ionosim {
namespace {

// A piece of the stream, with the drive of each sample.
class Piece {
public:
    Piece(const py::buffer& samples, const py::buffer& drive, bool writable)
        : samples_(contiguous<Sample>(samples, writable)), drive_(contiguous<double>(drive)) {
        require_length(drive_);
    }

    void require_length(const py::buffer_info& other) const {
        if (other.size != samples_.size) throw py::value_error("the arrays differ in length");
    }
    Sample* samples() const { return static_cast<Sample*>(samples_.ptr); }
    const double* drive() const { return static_cast<const double*>(drive_.ptr); }
    std::size_t count() const { return samples_.size; }

private:
    py::buffer_info samples_, drive_;
};

void amplifier(const py::buffer& samples, const py::buffer& drive, double saturation,
               double smoothness) {
    const Piece piece(samples, drive, true);
    const py::gil_scoped_release unlocked;
    compress(piece.samples(), piece.drive(), piece.count(), saturation, smoothness);
}

double alc(const py::buffer& samples, const py::buffer& detected, const py::buffer& drive,
           double attack, double release, double overshoot, double gain) {
    const Piece piece(samples, drive, true), seen(detected, drive, false);
    const py::gil_scoped_release unlocked;
    return run_alc(piece.samples(), seen.samples(), piece.drive(), piece.count(), {attack, release},
                   overshoot, gain);
}

double agc(const py::buffer& samples, const py::buffer& drive, double attack, double release,
           double floor, double level, const py::buffer& gains) {
    const Piece piece(samples, drive, false);
    const py::buffer_info to = contiguous<float>(gains, true);
    piece.require_length(to);
    const py::gil_scoped_release unlocked;
    return run_agc(piece.samples(), piece.drive(), piece.count(), {attack, release}, floor, level,
                   static_cast<float*>(to.ptr));
}

}  // namespace

void bind_rig(py::module_& module) {
    module.def("compress", amplifier);
    module.def("run_alc", alc);
    module.def("run_agc", agc);
}

}  // namespace ionosim
