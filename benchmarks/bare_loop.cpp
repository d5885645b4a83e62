// The least that two fading paths can cost: gains on a straight line, and nothing else.
extern "C" void two_paths(const float* __restrict in, int count, int delay, const float* gains,
                          float* __restrict out) {
    const float* late = in - 2 * delay;
    for (int i = 0; i < count; ++i) {
        const auto time = static_cast<float>(i);
        const float a = gains[0] + time * gains[1], b = gains[2] + time * gains[3];
        const float c = gains[4] + time * gains[5], d = gains[6] + time * gains[7];
        out[2 * i] = a * in[2 * i] - b * in[2 * i + 1] + c * late[2 * i] - d * late[2 * i + 1];
        out[2 * i + 1] = a * in[2 * i + 1] + b * in[2 * i] + c * late[2 * i + 1] + d * late[2 * i];
    }
}
