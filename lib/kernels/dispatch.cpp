#include <cstring>
#include <stdexcept>

#include "ionosim/engine.hpp"
#include "kernels.hpp"

namespace ionosim {

namespace kernel_sets {
extern const Kernels avx2, simd128, plain;
}

namespace {

std::vector<const Kernels*> runnable() {
    std::vector<const Kernels*> sets{&kernel_sets::simd128, &kernel_sets::plain};
#if defined(IONOSIM_HAS_AVX2)
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        sets.insert(sets.begin(), &kernel_sets::avx2);
    }
#endif
    return sets;
}

}  // namespace

std::vector<std::string> kernel_names() {
    std::vector<std::string> names;
    for (const Kernels* set : runnable()) names.emplace_back(set->name);
    return names;
}

const Kernels& find_kernels(const char* name) {
    for (const Kernels* set : runnable()) {
        if (std::strcmp(set->name, name) == 0) return *set;
    }
    throw std::invalid_argument(std::string("this CPU has no kernels named ") + name);
}

}  // namespace ionosim
