/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SHIM_LINUX_STRINGIFY_H
#define SHIM_LINUX_STRINGIFY_H

#define __stringify_as_is(text) #text
#define __stringify(macro) __stringify_as_is(macro)

#endif
