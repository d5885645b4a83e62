// Threads that share a list of tasks with the one that calls.
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace ionosim {

class ThreadPool {
public:
    // A task must not throw. It gets its own number, and that of its thread: 0 is the caller's.
    using Task = std::function<void(int number, int thread)>;

    explicit ThreadPool(int threads);
    ~ThreadPool();

    // Returns once all are done. Each thread takes the next that is free, so one that wakes late
    // holds up nobody.
    void run(int count, const Task& task);

    // A child process has none of its threads, and must neither run nor destroy it.
    bool is_of_this_process() const;

private:
    void serve(int thread);
    void work(int thread);
    void end();
    template <typename Condition>
    void await(Condition holds);

    const int process_;
    std::mutex mutex_;
    std::condition_variable changed_;
    const Task* task_ = nullptr;
    int count_ = 0;
    std::atomic<int> untaken_{0}, unfinished_{0};
    std::atomic<bool> ending_{false};
    std::vector<std::thread> helpers_;
};

}  // namespace ionosim
