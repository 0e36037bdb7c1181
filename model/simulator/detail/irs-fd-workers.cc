// SPDX-License-Identifier: GPL-2.0-only

#include "irs-fd-workers.h"

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <thread>
#include <utility>

namespace ns3::irsfd::internal
{

// Asio's thread_pool does not let the caller take work and then return, which an io_context does.
struct Workers::Pool
{
    boost::asio::io_context queue;
    boost::asio::executor_work_guard<boost::asio::io_context::executor_type> open{
        queue.get_executor()};
    std::vector<std::thread> threads;
};

Workers::Workers(uint32_t threads)
    : m_threads(threads),
      m_pool(threads > 1 ? std::make_unique<Pool>() : nullptr)
{

    for (uint32_t n = 1; n < threads; ++n)
    {
        m_pool->threads.emplace_back([queue = &m_pool->queue] { queue->run(); });
    }
}

Workers::~Workers()
{
    if (!m_pool)
    {
        return;
    }
    m_pool->queue.stop();
    for (std::thread& thread : m_pool->threads)
    {
        thread.join();
    }
}

uint32_t
Workers::GetNThreads() const
{
    return m_threads;
}

Workers::Batch::Batch(Workers& workers)
    : m_workers(workers)
{
}

Workers::Batch::~Batch()
{
    Wait();
}

void
Workers::Batch::Start(bool threadSafe, std::function<void()> work)
{
    if (!threadSafe || !m_workers.m_pool)
    {
        work();
        return;
    }
    const auto task = std::make_shared<std::packaged_task<void()>>(std::move(work));
    m_started.push_back(task->get_future());
    boost::asio::post(m_workers.m_pool->queue, [task] { (*task)(); });
}

void
Workers::Batch::Wait()
{
    if (!m_started.empty())
    {
        m_workers.m_pool->queue.poll();
    }
    for (const std::future<void>& work : m_started)
    {
        work.wait();
    }
}

void
Workers::Batch::Finish()
{
    Wait();
    for (std::future<void>& work : std::exchange(m_started, {}))
    {
        work.get();
    }
}

} // namespace ns3::irsfd::internal
