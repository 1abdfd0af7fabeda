// SPDX-License-Identifier: GPL-2.0
#include "agent/lib/fastpath.h"

#include <unistd.h>

#include "agent/lib/layout.h"

#define MEMBER(...) LER_MEMBER(struct ler_fastpath_row, __VA_ARGS__)
#define PASSED(reason)                     \
	[LER_A_FASTPATH_PASSED_##reason] = \
		MEMBER(passed[LER_PASS_##reason], UINT, STATE)

static const struct ler_member members[] = {
	[LER_A_FASTPATH_NAME] = MEMBER(name, IFNAME, KEY),
	[LER_A_FASTPATH_BYPASS_FIREWALL] =
		MEMBER(bypass_firewall, FLAG, CONFIG, "bypass-firewall"),
	[LER_A_FASTPATH_ORIGIN] = MEMBER(origin, STRING, STATE),
	[LER_A_FASTPATH_IFINDEX] = MEMBER(ifindex, UINT, STATE),
	[LER_A_FASTPATH_MODE] = MEMBER(mode, UINT, STATE),
	[LER_A_FASTPATH_OBSTACLE] = MEMBER(obstacle, UINT, STATE),
	[LER_A_FASTPATH_SENT] = MEMBER(sent, UINT, STATE),
	[LER_A_FASTPATH_DROPPED] = MEMBER(dropped, UINT, STATE),
	[LER_A_FASTPATH_ERRORS] = MEMBER(errors, UINT, STATE),
	PASSED(NOT_PLAIN),
	PASSED(NO_RULE),
	PASSED(LOCAL),
	PASSED(ROUTED),
	PASSED(TTL),
	PASSED(TOO_BIG),
	PASSED(NEIGHBOUR),
	PASSED(EGRESS),
	PASSED(CLAIMED),
	PASSED(VLAN_OFFLOAD),
	PASSED(NETFILTER),
	PASSED(IPSEC),
	PASSED(TC),
};

const struct ler_row_type ler_fastpath_type = {
	LAYOUT(struct ler_fastpath_row, members),
	COMMANDS(FASTPATH),
};

bool ler_fastpath_is_offered(void)
{
	return !access("/sys/kernel/btf/ler", F_OK);
}
