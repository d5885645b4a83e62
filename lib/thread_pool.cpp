#include "thread_pool.hpp"

#include <unistd.h>

#include <chrono>

namespace ionosim {
namespace {

// Waking a core can take a millisecond, so a thread spins over the gap between two calls.
constexpr std::chrono::microseconds kSpinTime{500};

}  // namespace

ThreadPool::ThreadPool(int threads) : process_(getpid()) {
    try {
        for (int thread = 1; thread < threads; ++thread) {
            helpers_.emplace_back(&ThreadPool::serve, this, thread);
        }
    } catch (...) {
        end();
        throw;
    }
}

ThreadPool::~ThreadPool() {
    end();
}

bool ThreadPool::is_of_this_process() const {
    return process_ == getpid();
}

void ThreadPool::run(int count, const Task& task) {
    {
        const std::lock_guard lock(mutex_);
        task_ = &task;
        untaken_ = unfinished_ = count_ = count;
    }
    changed_.notify_all();
    work(0);
    await([this] { return unfinished_ == 0; });
}

void ThreadPool::serve(int thread) {
    while (!ending_) {
        await([this] { return untaken_ > 0 || ending_; });
        work(thread);
    }
}

void ThreadPool::work(int thread) {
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

void ThreadPool::end() {
    {
        const std::lock_guard lock(mutex_);
        ending_ = true;
    }
    changed_.notify_all();
    for (std::thread& helper : helpers_) helper.join();
}

template <typename Condition>
void ThreadPool::await(Condition holds) {
    const auto deadline = std::chrono::steady_clock::now() + kSpinTime;
    while (std::chrono::steady_clock::now() < deadline) {
        if (holds()) return;
        std::this_thread::yield();
    }
    std::unique_lock lock(mutex_);
    // The untimed wait would tie the wheel to the libstdc++ of GCC 12 or later.
    while (!changed_.wait_for(lock, std::chrono::hours(1), holds)) continue;
}

}  // namespace ionosim
