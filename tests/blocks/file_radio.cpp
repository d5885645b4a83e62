// A SoapySDR radio for tests, "driver=file,path=NAME": it receives from that file, or transmits
// into it. A transmitter given "log=NAME" writes there how it was set up.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Formats.hpp>
#include <SoapySDR/Registry.hpp>
#include <chrono>
#include <fstream>
#include <thread>

namespace {

using SoapySDR::Kwargs;
constexpr int kSampleBytes = 8;

class FileRadio : public SoapySDR::Device {
public:
    explicit FileRadio(Kwargs arguments) : arguments_(std::move(arguments)) {}

    size_t getNumChannels(int) const override { return 1; }
    std::vector<std::string> getStreamFormats(int, size_t) const override {
        return {SOAPY_SDR_CF32};
    }

    void setSampleRate(int, size_t, double rate) override { rate_ = rate; }
    double getSampleRate(int, size_t) const override { return rate_; }
    SoapySDR::RangeList getSampleRateRange(int, size_t) const override { return {{1e3, 1e8}}; }
    void setFrequency(int, size_t, double frequency, const Kwargs&) override {
        frequency_ = frequency;
    }
    void setGain(int, size_t, double gain) override { gain_ = gain; }
    SoapySDR::Range getGainRange(int, size_t) const override { return {0, 60}; }

    SoapySDR::Stream* setupStream(int direction, const std::string&, const std::vector<size_t>&,
                                  const Kwargs&) override {
        const auto mode = direction == SOAPY_SDR_RX ? std::ios::in : std::ios::out;
        file_.open(arguments_["path"], mode | std::ios::binary);
        if (!file_) throw std::runtime_error("no such file");
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }

    int activateStream(SoapySDR::Stream*, int, long long, size_t) override {
        if (arguments_.count("log")) {
            std::ofstream(arguments_["log"]) << rate_ << ' ' << frequency_ << ' ' << gain_;
        }
        return 0;
    }

    int readStream(SoapySDR::Stream*, void* const* buffers, size_t count, int& flags, long long&,
                   long) override {
        flags = 0;
        file_.read(static_cast<char*>(buffers[0]), count * kSampleBytes);
        if (file_.gcount()) return file_.gcount() / kSampleBytes;
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
        return 0;
    }

    int writeStream(SoapySDR::Stream*, const void* const* buffers, size_t count, int&, long long,
                    long) override {
        file_.write(static_cast<const char*>(buffers[0]), count * kSampleBytes).flush();
        return count;
    }

private:
    Kwargs arguments_;
    std::fstream file_;
    double rate_ = 0, frequency_ = 0, gain_ = 0;
};

const SoapySDR::Registry registration(
    "file", [](const Kwargs& arguments) { return SoapySDR::KwargsList{arguments}; },
    [](const Kwargs& arguments) -> SoapySDR::Device* { return new FileRadio(arguments); },
    SOAPY_SDR_ABI_VERSION);

}  // namespace
