// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_WORKERS_H
#define IRS_FD_WORKERS_H

#include <cstdint>
#include <functional>
#include <future>
#include <memory>
#include <vector>

namespace ns3::irsfd::internal
{

/// Threads that work while the simulator's own goes on, and which that one joins when it waits.
class Workers
{
  public:
    /// @param threads how many there are, with the caller's
    explicit Workers(uint32_t threads);
    ~Workers();
    Workers(const Workers&) = delete;
    Workers& operator=(const Workers&) = delete;

    uint32_t GetNThreads() const;

    /// Start work that touches nothing of ns-3. Its data must stay put until Wait() returns.
    void Post(std::function<void()> work);

    /// Finish all that was posted, and throw what the first of it to have been posted threw.
    void Wait();

  private:
    struct Pool;

    uint32_t m_threads;
    std::unique_ptr<Pool> m_pool;
    std::vector<std::future<void>> m_posted;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_WORKERS_H
