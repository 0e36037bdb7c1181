// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_GIL_H
#define IRS_FD_GIL_H

#include "../../model/common/detail/irs-fd-interruption.h"

#include <atomic>
#include <cerrno>
#include <ctime>
#include <nanobind/nanobind.h>
#include <stdexcept>

namespace ns3::irsfd::binding
{

/// Lets one thread end the work of others, which Python gives no signals.
using Stop = std::atomic<bool>;

/// While this exists other Python threads run, and Ctrl-C or a Stop ends the library's work.
class WithoutGil : private internal::Interrupter
{
  public:
    explicit WithoutGil(const Stop* stop = nullptr)
        : m_stop(stop)
    {
    }

  private:
    /// Taking the GIL may have to wait 5 ms for another thread.
    static constexpr int64_t PERIOD_MS = 100;

    static bool IsMainThread()
    {
        // This is never released, as the interpreter may end before it does.
        static const nanobind::handle getMain =
            nanobind::object(nanobind::module_::import_("threading").attr("main_thread")).release();
        return nanobind::cast<unsigned long>(getMain().attr("ident")) ==
               PyThread_get_thread_ident();
    }

    static int64_t GetTimeMs()
    {
        timespec now{};
#ifdef CLOCK_MONOTONIC_COARSE
        clock_gettime(CLOCK_MONOTONIC_COARSE, &now); // The exact clock would slow small solves.
#else
        clock_gettime(CLOCK_MONOTONIC, &now);
#endif
        return int64_t{now.tv_sec} * 1000 + now.tv_nsec / 1000000;
    }

    void Check() override
    {
        if (m_stop && *m_stop)
        {
            throw std::runtime_error("the batch was stopped");
        }
        // A call that waited on a pipe and has just been woken by a signal must not wait again.
        if (!m_takesSignals || (GetTimeMs() < m_nextMs && errno != EINTR))
        {
            return;
        }
        const nanobind::gil_scoped_acquire acquire;
        if (PyErr_CheckSignals() != 0)
        {
            throw nanobind::python_error();
        }
        errno = 0;
        m_nextMs = GetTimeMs() + PERIOD_MS;
    }

    const Stop* m_stop;
    /// Another thread has no signals to find, and would abort if the interpreter were ending.
    bool m_takesSignals{IsMainThread()};
    int64_t m_nextMs{GetTimeMs() + PERIOD_MS};
    nanobind::gil_scoped_release m_release;
};

} // namespace ns3::irsfd::binding

#endif // IRS_FD_GIL_H
