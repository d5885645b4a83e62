// The SoapySDR driver "paced". Like some real ones it starts with its AGC on, and has no hardware
// time.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Errors.hpp>
#include <SoapySDR/Registry.hpp>
#include <optional>

#include "converters.hpp"

namespace {

using namespace SoapySDR;
using namespace stand_in;
using Names = std::vector<std::string>;

class Paced : public Device {
public:
    explicit Paced(const Kwargs& arguments) : options_{arguments} {}

    size_t getNumChannels(int) const override { return 2; }
    RangeList getSampleRateRange(int, size_t) const override { return {{1e3, 1e8}}; }
    void setSampleRate(int, size_t, double rate) override { rate_ = options_.rate(rate); }
    double getSampleRate(int, size_t) const override { return rate_; }

    ArgInfoList getFrequencyArgsInfo(int, size_t) const override {
        ArgInfo offset;
        offset.key = "OFFSET";
        return {offset};
    }
    void setFrequency(int, size_t channel, double frequency, const Kwargs& tuning) override {
        own_[channel].frequency = options_.frequency(frequency);
        own_[channel].offset = Options{tuning}.number("OFFSET", 0);
    }
    double getFrequency(int, size_t channel) const override { return own_[channel].frequency; }

    Names listGains(int, size_t) const override { return {"IF"}; }
    Range getGainRange(int, size_t, const std::string&) const override { return {0, 60}; }
    void setGain(int, size_t channel, const std::string&, double gain) override {
        own_[channel].gain = options_.gain(gain);
    }
    double getGain(int, size_t channel, const std::string&) const override {
        return own_[channel].gain;
    }

    bool hasGainMode(int, size_t) const override { return true; }
    void setGainMode(int, size_t channel, bool on) override { own_[channel].agc = on; }
    bool getGainMode(int, size_t channel) const override { return own_[channel].agc; }
    bool hasDCOffsetMode(int, size_t) const override { return true; }
    void setDCOffsetMode(int, size_t channel, bool on) override { own_[channel].dc = on; }
    bool getDCOffsetMode(int, size_t channel) const override { return own_[channel].dc; }
    Names listAntennas(int, size_t) const override { return {"A", "B"}; }
    void setAntenna(int, size_t channel, const std::string& name) override {
        own_[channel].antenna = name;
    }
    std::string getAntenna(int, size_t channel) const override { return own_[channel].antenna; }
    void setBandwidth(int, size_t channel, double band) override {
        own_[channel].bandwidth = std::max(band, 2e5);
    }
    double getBandwidth(int, size_t channel) const override { return own_[channel].bandwidth; }
    Names listClockSources() const override { return {"internal", "external"}; }
    void setClockSource(const std::string& source) override { clock_ = source; }
    std::string getClockSource() const override { return clock_; }

    // The stream's number tells its direction.
    Stream* setupStream(int direction, const std::string&, const std::vector<size_t>& channels,
                        const Kwargs&) override {
        last_ = channels.back();
        return reinterpret_cast<Stream*>(&directions_[direction]);
    }

    int activateStream(Stream* stream, int, long long, size_t) override {
        const bool receives = *reinterpret_cast<int*>(stream) == SOAPY_SDR_RX;
        const std::string way = receives ? "rx_" : "tx_";
        const Channel& own = own_[last_];
        note(way + "channel", last_);
        note(way + "frequency", own.frequency);
        note(way + "offset", own.offset);
        note(way + "gain", own.gain);
        note(way + "bandwidth", own.bandwidth);
        note(way + "agc", own.agc);
        note(way + "dc", own.dc);
        note(way + "antenna_" + own.antenna, 1);
        note(way + "clock_" + clock_, 1);
        if (receives) receiver_.emplace(options_, rate_);
        if (!receives) transmitter_.emplace(options_, rate_);
        return 0;
    }

    int readStream(Stream*, void* const* buffers, size_t most, int& flags, long long&,
                   long) override {
        flags = 0;
        const int count = receiver_->read(static_cast<Sample*>(buffers[last_]), most);
        if (count == Receiver::kOverflow) return SOAPY_SDR_OVERFLOW;
        return count == Receiver::kNothing ? SOAPY_SDR_TIMEOUT : count;
    }

    int writeStream(Stream*, const void* const* buffers, size_t most, int&, long long,
                    long) override {
        const int count = transmitter_->write(static_cast<const Sample*>(buffers[last_]), most);
        return count ? count : SOAPY_SDR_TIMEOUT;
    }

private:
    struct Channel {
        double frequency = 0, offset = 0, gain = 0, bandwidth = 0;
        bool agc = true, dc = false;
        std::string antenna = "A";
    };

    Options options_;
    Channel own_[2];
    int directions_[2] = {0, 1};
    size_t last_ = 0;
    double rate_ = 1;
    std::string clock_ = "internal";
    std::optional<Receiver> receiver_;
    std::optional<Transmitter> transmitter_;
};

const Registry registration(
    "paced", [](const Kwargs& arguments) { return KwargsList{arguments}; },
    [](const Kwargs& arguments) -> Device* { return new Paced(arguments); }, SOAPY_SDR_ABI_VERSION);

}  // namespace
