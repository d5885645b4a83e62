#include "crew.hpp"

#include <unistd.h>

#include <chrono>

namespace ionosim {
namespace {

// Waking a core can take a millisecond, so a thread stays up over the gap between two calls.
constexpr std::chrono::microseconds kWakeful{500};

}  // namespace

Crew::Crew(int threads) : process_(getpid()) {
    try {
        for (int thread = 1; thread < threads; ++thread) {
            helpers_.emplace_back(&Crew::serve, this, thread);
        }
    } catch (...) {
        end();
        throw;
    }
}

Crew::~Crew() {
    end();
}

bool Crew::is_of_this_process() const {
    return process_ == getpid();
}

void Crew::run(int count, const Task& task) {
    {
        const std::lock_guard lock(mutex_);
        task_ = &task;
        untaken_ = unfinished_ = count_ = count;
    }
    changed_.notify_all();
    work(0);
    await([this] { return unfinished_ == 0; });
}

void Crew::serve(int thread) {
    while (!ending_) {
        await([this] { return untaken_ > 0 || ending_; });
        work(thread);
    }
}

void Crew::work(int thread) {
    std::unique_lock lock(mutex_);
    while (untaken_ > 0) {
        const int number = count_ - untaken_--;
        const Task& task = *task_;
        lock.unlock();
        task(number, thread);
        lock.lock();
        if (--unfinished_ == 0) changed_.notify_all();
    }
}

void Crew::end() {
    {
        const std::lock_guard lock(mutex_);
        ending_ = true;
    }
    changed_.notify_all();
    for (std::thread& helper : helpers_) helper.join();
}

template <typename Condition>
void Crew::await(Condition holds) {
    const auto bedtime = std::chrono::steady_clock::now() + kWakeful;
    while (std::chrono::steady_clock::now() < bedtime) {
        if (holds()) return;
        std::this_thread::yield();
    }
    std::unique_lock lock(mutex_);
    // The untimed wait would tie the wheel to the libstdc++ of GCC 12 or later.
    while (!changed_.wait_for(lock, std::chrono::hours(1), holds)) continue;
}

}  // namespace ionosim
