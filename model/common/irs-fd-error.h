// SPDX-License-Identifier: GPL-2.0-only

#ifndef IRS_FD_ERROR_H
#define IRS_FD_ERROR_H

#include <sstream>
#include <stdexcept>

/**
 * @defgroup irs-fd IRS-assisted full duplex
 *
 * A full-duplex cell whose self-interference (SI) is cancelled by an intelligent reflecting
 * surface (IRS). DL is the downlink, UL the uplink, BS the base station and WSR the weighted sum
 * rate. Sizes are Nt and Nr antennas, K DL users, L UL users and M surface elements.
 */

namespace ns3::irsfd
{

/**
 * @ingroup irs-fd
 * Bad input, in any build profile. Left uncaught, it ends the program and prints its message.
 */
class Error : public std::runtime_error
{
  public:
    using std::runtime_error::runtime_error;
};

/**
 * Throw an Error.
 * @param parts the message, streamed one part after another
 */
template <typename... Parts>
[[noreturn]] void
Fail(const Parts&... parts)
{
    std::ostringstream message;
    (message << ... << parts);
    throw Error(message.str());
}

/**
 * Throw an Error unless a condition holds.
 * @param condition what valid input satisfies; write it so that NaN makes it false
 * @param parts the message, streamed one part after another
 */
template <typename... Parts>
void
Require(bool condition, const Parts&... parts)
{
    if (!condition)
    {
        Fail(parts...);
    }
}

} // namespace ns3::irsfd

#endif // IRS_FD_ERROR_H
