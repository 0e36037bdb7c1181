// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_INTERRUPTION_H
#define IRS_FD_INTERRUPTION_H

#include <utility>

namespace ns3::irsfd::internal
{

/**
 * While one exists, the solvers and file readers on its thread call Check() between their steps,
 * and that may throw to end them. A solver or reader that was ended so must not be used again.
 */
class Interrupter
{
  public:
    Interrupter()
        : m_outer(std::exchange(GetCurrent(), this))
    {
    }

    virtual ~Interrupter()
    {
        GetCurrent() = m_outer;
    }

    Interrupter(const Interrupter&) = delete;
    Interrupter& operator=(const Interrupter&) = delete;

    /// Ask this thread's, if it has one. Every loop that can last a second calls this.
    static void Poll()
    {
        if (Interrupter* current = GetCurrent())
        {
            current->Check();
        }
    }

  private:
    /// It may be called every microsecond, so it must usually return at once.
    virtual void Check() = 0;

    static Interrupter*& GetCurrent()
    {
        static thread_local Interrupter* current = nullptr;
        return current;
    }

    Interrupter* m_outer;
};

} // namespace ns3::irsfd::internal

#endif // IRS_FD_INTERRUPTION_H
