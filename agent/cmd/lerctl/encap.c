// SPDX-License-Identifier: GPL-2.0
#include "agent/cmd/lerctl/encap.h"

#include "agent/cmd/lerctl/doctor.h"

static int parse_key(struct ler_words *words, void *row)
{
	return ler_words_name(words, ((struct ler_encap_row *)row)->name);
}

static int refer(struct ctl *ctl, const void *row, unsigned long line)
{
	const struct ler_encap_row *encap = row;

	if (encap->id && ctl_provide(ctl, CTL_INTERFACE, LER_ENCAP_IFNAME))
		return -ENOMEM;
	return ctl_provide(ctl, CTL_ENCAP, encap->name);
}

static int is_learned(const void *row, void *data)
{
	return ((const struct ler_encap_row *)row)->learned;
}

static int plan(struct ctl *ctl)
{
	return ctl_table_compare(ctl, &ctl_encap, ctl->replace ? is_learned : NULL, NULL) ?:
		       ctl_table_queue(ctl, &ctl_encap);
}

/* Reading them takes privilege, which is not asked for while there are none. */
static int each_encap(struct ctl *ctl, int (*fn)(const void *row, void *ctl))
{
	if (!ctl->info.table[LER_TABLE_ID_ENCAP].rows)
		return 0;
	return ctl_each_row(ctl, &ler_encap_type, fn, ctl);
}

static int save_row(const void *row, void *ctl)
{
	if (!is_learned(row, NULL))
		ctl_table_print(ctl, &ctl_encap, row);
	return 0;
}

static int save(struct ctl *ctl)
{
	return each_encap(ctl, save_row);
}

static int examine(const void *row, void *ctl)
{
	const struct ler_encap_row *encap = row;
	char endpoint[LER_FORMAT_SIZE];

	ler_format_ip(endpoint, &encap->endpoint);
	if (encap->type == LER_ENCAP_TYPE_MPLS)
		doctor_check_bonds(ctl, encap->dev,
				   CTL_FORMAT("encap %s uses",
					      CTL_NAME(encap->name)));
	if (encap->looped)
		ctl_problem(
			ctl, "encap",
			DOCTOR_FIX("give %s a route that leads into no tunnel",
				   endpoint),
			"the way to the endpoint of encap %s loops, or passes more than %d tunnels",
			CTL_NAME(encap->name), LER_ENCAP_NESTING_MAX);
	else if (encap->oper != LER_OPER_UP)
		ctl_problem(ctl, "encap",
			    DOCTOR_FIX("see what \"ip route get %s\" says",
				       endpoint),
			    "the endpoint of encap %s cannot be reached",
			    CTL_NAME(encap->name));
	return 0;
}

static int doctor(struct ctl *ctl)
{
	int ret = each_encap(ctl, examine);

	if (ret == -EPERM)
		return ctl_warn(ctl, 0,
				"only root can have encapsulations checked");
	return ctl_tolerate_change(ctl, ret);
}

static const struct ctl_table table = {
	.type = &ler_encap_type,
	.id = LER_TABLE_ID_ENCAP,
	.parse_key = parse_key,
	.parse = encap_parse,
	.print = encap_print,
	.refer = refer,
};

const struct ctl_object ctl_encap = {
	.name = "encap",
	.summary =
		"encapsulations: GRE, VXLAN and other tunnels to an endpoint",
	.help = "TYPE    := mpls | mpls-gre | mpls-udp | gre | ipip | vxlan | vxlan-gpe |\n"
		"           nvgre | l2tpv3\n"
		"FIELDS  := [push LABEL[:TC[:TTL]][/...]] [key N] [vni N] [port N]\n"
		"           [mac MAC] [source-mac MAC] [session N] [cookie HEX]\n"
		"           [source ADDRESS] [ds N | dscp D] [ttl N]\n"
		"OPTIONS := [id N] [color N[,N...]] [payload {any | ipv4 | ipv6}]\n"
		"           [on-down {route | drop}] [routes-only | no-routes-only]\n"
		"           [learned | no-learned]\n"
		"\n"
		"A rule leads into one with \"encap NAME\" or \"endpoint ADDRESS [color N]\", and\n"
		"a route with \"encap ip id N dev " LER_ENCAP_IFNAME
		"\". In set, the value \"none\" takes a\n"
		"field away.\n",
	.verbs =
		(const struct ctl_verb[]){
			CTL_TABLE_VERBS(
				"NAME",
				"type TYPE endpoint ADDRESS FIELDS OPTIONS",
				"[type TYPE] [endpoint ADDRESS] FIELDS OPTIONS"),
			{ 0 },
		},
	.data = &table,
	.state_size = sizeof(struct ctl_declared),
	.release = ctl_table_release,
	.plan = plan,
	.save = save,
	.doctor = doctor,
};
