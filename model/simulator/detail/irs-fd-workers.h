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
    /// Work that is waited for together. Declare it after all that the work uses.
    class Batch
    {
      public:
        explicit Batch(Workers& workers);
        ~Batch(); ///< Waits, since an exception may be about to destroy the work's data
        Batch(const Batch&) = delete;
        Batch& operator=(const Batch&) = delete;

        /// Start work on any thread if it touches nothing of ns-3; otherwise do it now.
        void Start(bool threadSafe, std::function<void()> work);

        /// Finish all that was started, and throw what the first of it to have been started threw.
        void Finish();

      private:
        void Wait();

        Workers& m_workers;
        std::vector<std::future<void>> m_started;
    };

    /// @param threads how many there are, with the caller's
    explicit Workers(uint32_t threads);
    ~Workers();
    Workers(const Workers&) = delete;
    Workers& operator=(const Workers&) = delete;

    uint32_t GetNThreads() const;

  private:
    struct Pool;
    uint32_t m_threads;
    std::unique_ptr<Pool> m_pool; ///< Null for one thread
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_WORKERS_H
