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
      m_pool(std::make_unique<Pool>())
{
    m_pool->threads.reserve(threads);
    for (uint32_t n = 1; n < threads; ++n)
    {
        m_pool->threads.emplace_back([queue = &m_pool->queue] { queue->run(); });
    }
}

Workers::~Workers()
{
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

void
Workers::Post(std::function<void()> work)
{
    const auto task = std::make_shared<std::packaged_task<void()>>(std::move(work));
    m_posted.push_back(task->get_future());
    boost::asio::post(m_pool->queue, [task] { (*task)(); });
}

void
Workers::Wait()
{
    m_pool->queue.poll();
    std::vector<std::future<void>> posted = std::exchange(m_posted, {});
    for (const std::future<void>& work : posted)
    {
        work.wait();
    }
    for (std::future<void>& work : posted)
    {
        work.get();
    }
}

} // namespace ns3::irsfd::internal
