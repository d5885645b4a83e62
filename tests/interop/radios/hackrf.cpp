// To be preloaded in place of libhackrf, under the real SoapyHackRF: two boards with the serial
// numbers 1 and 2, and no USB.
#include <libhackrf/hackrf.h>

#include <atomic>
#include <cstring>
#include <vector>

#include "converters.hpp"

using stand_in::note;

struct hackrf_device {
    int serial;
    double rate = 1e7;
    std::atomic<bool> streams{false};
    std::thread thread{};

    int stop() {
        streams = false;
        if (thread.joinable()) thread.join();
        return HACKRF_SUCCESS;
    }

    // A transfer holds 131072 samples of two bytes.
    int start(hackrf_sample_block_cb_fn callback, void* context, bool transmits) {
        stop();
        streams = true;
        thread = std::thread([=] {
            constexpr int kBytes = 262144;
            std::vector<uint8_t> bytes(kBytes);
            for (double due = stand_in::now(); streams;) {
                stand_in::sleep_until(due += kBytes / 2 / rate);
                std::fill(bytes.begin(), bytes.end(), transmits ? 0 : 64);
                hackrf_transfer transfer{this, bytes.data(), kBytes, kBytes, context, context};
                callback(&transfer);
                if (transmits) note("tx_level", static_cast<int>(bytes.back()));
            }
        });
        return HACKRF_SUCCESS;
    }

    ~hackrf_device() { stop(); }
};

namespace {

hackrf_device boards[] = {{1}, {2}};

int noted(hackrf_device* board, const char* name, double value) {
    note(name + std::to_string(board->serial), value);
    return HACKRF_SUCCESS;
}

}  // namespace

extern "C" {
int hackrf_init() {
    return HACKRF_SUCCESS;
}
int hackrf_exit() {
    return HACKRF_SUCCESS;
}
hackrf_device_list_t* hackrf_device_list() {
    static hackrf_device_list_t list{};
    list.devicecount = 2;
    return &list;
}
void hackrf_device_list_free(hackrf_device_list_t*) {}
int hackrf_device_list_open(hackrf_device_list_t*, int index, hackrf_device** board) {
    *board = &boards[index];
    return HACKRF_SUCCESS;
}
int hackrf_open_by_serial(const char* serial, hackrf_device** board) {
    return hackrf_device_list_open(nullptr, std::atoi(serial) - 1, board);
}
int hackrf_close(hackrf_device*) {
    return HACKRF_SUCCESS;
}
int hackrf_board_id_read(hackrf_device*, uint8_t* id) {
    *id = BOARD_ID_HACKRF_ONE;
    return HACKRF_SUCCESS;
}
int hackrf_board_partid_serialno_read(hackrf_device* board, read_partid_serialno_t* numbers) {
    *numbers = {{0, 0}, {0, 0, 0, static_cast<uint32_t>(board->serial)}};
    return HACKRF_SUCCESS;
}
int hackrf_version_string_read(hackrf_device*, char* version, uint8_t length) {
    std::strncpy(version, "none", length);
    return HACKRF_SUCCESS;
}
int hackrf_si5351c_read(hackrf_device*, uint16_t, uint16_t* value) {
    *value = 0;
    return HACKRF_SUCCESS;
}
int hackrf_is_streaming(hackrf_device* board) {
    return board->streams ? HACKRF_TRUE : HACKRF_ERROR_STREAMING_STOPPED;
}
int hackrf_set_sample_rate(hackrf_device* board, double rate) {
    return noted(board, "rate", board->rate = rate);
}
int hackrf_set_freq(hackrf_device* board, uint64_t hertz) {
    return noted(board, "frequency", hertz);
}
int hackrf_set_amp_enable(hackrf_device* board, uint8_t on) {
    return noted(board, "amplifier", on);
}
int hackrf_set_antenna_enable(hackrf_device* board, uint8_t on) {
    return noted(board, "bias", on);
}
int hackrf_set_baseband_filter_bandwidth(hackrf_device* board, uint32_t hertz) {
    return noted(board, "filter", hertz);
}
int hackrf_set_lna_gain(hackrf_device* board, uint32_t gain) {
    return noted(board, "lna", gain);
}
int hackrf_set_vga_gain(hackrf_device* board, uint32_t gain) {
    return noted(board, "vga", gain);
}
int hackrf_set_txvga_gain(hackrf_device* board, uint32_t gain) {
    return noted(board, "tx_vga", gain);
}
int hackrf_start_rx(hackrf_device* board, hackrf_sample_block_cb_fn callback, void* context) {
    return board->start(callback, context, false);
}
int hackrf_start_tx(hackrf_device* board, hackrf_sample_block_cb_fn callback, void* context) {
    return board->start(callback, context, true);
}
int hackrf_stop_rx(hackrf_device* board) {
    return board->stop();
}
int hackrf_stop_tx(hackrf_device* board) {
    return board->stop();
}
}
