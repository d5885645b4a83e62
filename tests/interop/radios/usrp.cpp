// To be preloaded. It takes the place of multi_usrp::make, by which gr-uhd opens a device, so that
// UHD never searches for one. refusals.inc overrides each pure virtual method by a throw.
#include <atomic>
#include <optional>
#include <uhd/usrp/multi_usrp.hpp>

#include "converters.hpp"

using namespace uhd;
using namespace uhd::usrp;

namespace {

using namespace stand_in;
using Names = std::vector<std::string>;
using Name = const std::string&;
constexpr size_t kPacket = 512;

class RxStream : public rx_streamer {
public:
    RxStream(const Options& options, double rate) : options_(options), rate_(rate) {}

    size_t get_num_channels() const override { return 1; }
    size_t get_max_num_samps() const override { return kPacket; }
    void issue_stream_cmd(const stream_cmd_t& command) override {
        is_on_ = command.stream_mode == stream_cmd_t::STREAM_MODE_START_CONTINUOUS;
        if (is_on_) receiver_.emplace(options_, rate_);
    }
    size_t recv(const buffs_type& buffers, size_t most, rx_metadata_t& about, double,
                bool) override {
        about.error_code = rx_metadata_t::ERROR_CODE_TIMEOUT;
        if (!is_on_) return 0;
        about.has_time_spec = true;
        about.time_spec = time_spec_t::from_ticks(receiver_->position(), rate_);
        const int count = receiver_->read(static_cast<Sample*>(buffers[0]), most);
        if (count == Receiver::kOverflow) about.error_code = rx_metadata_t::ERROR_CODE_OVERFLOW;
        if (count > 0) about.error_code = rx_metadata_t::ERROR_CODE_NONE;
        return std::max(count, 0);
    }

private:
    Options options_;
    double rate_;
    std::atomic<bool> is_on_{false};
    std::optional<Receiver> receiver_;
};

class TxStream : public tx_streamer {
public:
    TxStream(const Options& options, double rate) : transmitter_(options, rate) {}

    size_t get_num_channels() const override { return 1; }
    size_t get_max_num_samps() const override { return kPacket; }
    size_t send(const buffs_type& buffers, size_t count, const tx_metadata_t&, double) override {
        const int taken =
            count ? transmitter_.write(static_cast<const Sample*>(buffers[0]), count) : 0;
        underruns_ = transmitter_.underruns;
        return taken;
    }
    bool recv_async_msg(async_metadata_t& message, double patience) override {
        if (told_ == underruns_) {
            sleep_until(now() + patience);
            return false;
        }
        ++told_;
        message = {};
        message.event_code = async_metadata_t::EVENT_CODE_UNDERFLOW;
        return true;
    }

private:
    Transmitter transmitter_;
    std::atomic<int> underruns_{0}, told_{0};
};

struct Refusing : multi_usrp {
#include "refusals.inc"
};

// One direction's methods. A device serves only one, so both share their values.
#define ONE_WAY(way)                                                                         \
    size_t get_##way##_num_channels() override {                                             \
        return 2;                                                                            \
    }                                                                                        \
    void set_##way##_rate(double rate, size_t) override {                                    \
        rate_ = options_.rate(rate);                                                         \
    }                                                                                        \
    double get_##way##_rate(size_t) override {                                               \
        return rate_;                                                                        \
    }                                                                                        \
    tune_result_t set_##way##_freq(const tune_request_t& request, size_t channel) override { \
        note(#way "_channel", channel);                                                      \
        return tune(#way, request);                                                          \
    }                                                                                        \
    double get_##way##_freq(size_t) override {                                               \
        return frequency_;                                                                   \
    }                                                                                        \
    Names get_##way##_gain_names(size_t) override {                                          \
        return {"PGA"};                                                                      \
    }                                                                                        \
    gain_range_t get_##way##_gain_range(Name, size_t) override {                             \
        return {0.0, 60.0};                                                                  \
    }                                                                                        \
    void set_##way##_gain(double gain, Name, size_t) override {                              \
        note(#way "_gain", gain_ = options_.gain(gain));                                     \
    }                                                                                        \
    double get_##way##_gain(Name, size_t) override {                                         \
        return gain_;                                                                        \
    }                                                                                        \
    void set_##way##_antenna(Name name, size_t) override {                                   \
        note(#way "_antenna_" + (antenna_ = name == "B" ? "B" : "A"), 1);                    \
    }                                                                                        \
    std::string get_##way##_antenna(size_t) override {                                       \
        return antenna_;                                                                     \
    }                                                                                        \
    void set_##way##_bandwidth(double band, size_t) override {                               \
        note(#way "_bandwidth", bandwidth_ = std::max(band, 2e5));                           \
    }                                                                                        \
    double get_##way##_bandwidth(size_t) override {                                          \
        return bandwidth_;                                                                   \
    }                                                                                        \
    Names get_##way##_sensor_names(size_t) override {                                        \
        return {};                                                                           \
    }

class Usrp : public Refusing {
public:
    explicit Usrp(const device_addr_t& arguments) {
        for (const std::string& key : arguments.keys()) options_.texts[key] = arguments[key];
    }

    ONE_WAY(rx)
    ONE_WAY(tx)
    void set_rx_agc(bool on, size_t) override { note("rx_agc", on); }
    void set_rx_dc_offset(bool on, size_t) override { note("rx_dc", on); }

    size_t get_num_mboards() override { return 1; }
    time_spec_t get_time_now(size_t) override { return 0.0; }
    void set_clock_source(Name source, size_t) override { clock_ = source; }
    std::string get_clock_source(size_t) override { return clock_; }
    Names get_mboard_sensor_names(size_t) override { return {"ref_locked"}; }
    sensor_value_t get_mboard_sensor(Name name, size_t) override {
        return {name, options_.number("reference", 1) != 0, "locked", "unlocked"};
    }
    rx_streamer::sptr get_rx_stream(const stream_args_t&) override {
        return std::make_shared<RxStream>(options_, rate_);
    }
    tx_streamer::sptr get_tx_stream(const stream_args_t&) override {
        return std::make_shared<TxStream>(options_, rate_);
    }

private:
    tune_result_t tune(Name way, const tune_request_t& request) {
        tune_result_t result{};
        const bool is_offset = request.rf_freq_policy == tune_request_t::POLICY_MANUAL;
        note(way + "_frequency", frequency_ = options_.frequency(request.target_freq));
        result.actual_rf_freq = is_offset ? options_.frequency(request.rf_freq) : frequency_;
        note(way + "_offset", result.actual_rf_freq - frequency_);
        return result;
    }

    Options options_;
    double rate_ = 1e6, frequency_ = 0, gain_ = 0, bandwidth_ = 0;
    std::string antenna_ = "A", clock_ = "internal";
};

}  // namespace

multi_usrp::sptr multi_usrp::make(const device_addr_t& arguments) {
    return std::make_shared<Usrp>(arguments);
}

device_addrs_t device::find(const device_addr_t&, device_filter_t) {
    std::abort();
}

device::sptr device::make(const device_addr_t&, device_filter_t, size_t) {
    std::abort();
}
