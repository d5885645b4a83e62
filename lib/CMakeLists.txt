find_package(Threads REQUIRED)

# Fused multiply-adds are written out, never left to the compiler: see kernels/lanes.hpp.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -ffp-contract=off -fno-math-errno)
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-fcx-limited-range HAS_PLAIN_COMPLEX_PRODUCT)
if(HAS_PLAIN_COMPLEX_PRODUCT)
    add_compile_options(-fcx-limited-range)
endif()
if(IONOSIM_WERROR)
    add_compile_options(-Werror)
endif()

# It comes first so that the longest compilation starts first.
# NO_EXTRAS: link-time optimisation must not mix the instruction sets.
pybind11_add_module(_engine MODULE NO_EXTRAS
    bindings/module.cpp bindings/power_meter.cpp bindings/rig.cpp bindings/specs.cpp)
target_link_libraries(_engine PRIVATE ionosim_engine)

add_library(ionosim_engine STATIC
    blocks.cpp check.cpp convolver.cpp cross_modulation.cpp disturbance.cpp engine.cpp
    fader.cpp fading.cpp feed.cpp fft.cpp gaussian_process.cpp path.cpp power_meter.cpp
    real_filter.cpp recorded_gain.cpp resample.cpp rig.cpp screen.cpp stage.cpp thread_pool.cpp
    kernels/dispatch.cpp)
target_include_directories(ionosim_engine PUBLIC ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(ionosim_engine PRIVATE Threads::Threads)

function(add_kernels name lanes)
    add_library(kernels_${name} OBJECT kernels/kernels.cpp)
    target_compile_definitions(kernels_${name}
        PRIVATE IONOSIM_KERNELS=${name} IONOSIM_LANES=${lanes})
    target_compile_options(kernels_${name} PRIVATE ${ARGN})
    target_sources(ionosim_engine PRIVATE $<TARGET_OBJECTS:kernels_${name}>)
endfunction()

add_kernels(plain 1 -fno-tree-vectorize)
add_kernels(simd128 4)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
    add_kernels(avx2 8 -mavx2 -mfma)
    target_compile_definitions(ionosim_engine PRIVATE IONOSIM_HAS_AVX2)
endif()

# Most of the time goes into the headers, so each target is compiled as one file.
set_target_properties(ionosim_engine _engine PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
