/* SPDX-License-Identifier: GPL-2.0 */
/* Generated from uapi/ler.yaml by uapi/generate.py. */
/* clang-format off */
#ifndef LER_NETLINK_GEN_H
#define LER_NETLINK_GEN_H

#include <net/genetlink.h>

#include "uapi/ler.h"

#define LER_NL_OP_COUNT 109
#define LER_NL_ATTR_MAX 66

enum { LER_NLGRP_EVENTS };

struct ler_txn;
typedef int ler_change_fn(struct ler_txn *txn, struct nlattr **tb);

extern const struct genl_ops ler_nl_ops[LER_NL_OP_COUNT];
extern ler_change_fn *const ler_nl_changes[__LER_CMD_COUNT];

int ler_batch_change_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_info_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_stats_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_txn_begin_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_txn_commit_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_txn_abort_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_ftn_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_ftn_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_ftn_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_ftn_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_ftn_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_table_dump_done(struct netlink_callback *cb);
int ler_nl_ftn_match_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_map_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_map_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_map_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_map_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_map_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_list_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_list_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_lsp_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_lsp_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_lsp_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_lsp_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_lsp_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_out_segment_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_out_segment_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_out_segment_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_out_segment_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_out_segment_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_label_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_label_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_label_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_label_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_label_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_xc_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_xc_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_xc_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_xc_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_xc_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_tunnel_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_tunnel_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_tunnel_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_tunnel_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_tunnel_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_record_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_record_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_record_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_record_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_record_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_meter_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_meter_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_ruleset_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_ruleset_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_ruleset_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_ruleset_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_ruleset_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_meter_rule_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_meter_rule_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_meter_rule_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_task_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_task_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_task_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_task_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_task_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_meter_if_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_meter_if_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_meter_if_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_meter_if_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_meter_if_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_reader_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_reader_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_reader_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_reader_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_reader_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_reader_collect_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_subscriber_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_subscriber_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_subscriber_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_subscriber_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_subscriber_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_flow_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_flow_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_flow_ack_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_meg_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_meg_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_meg_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_meg_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_meg_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_me_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_me_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_me_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_me_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_me_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_me_send_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_me_report_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_pw_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_pw_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_pw_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_pw_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_pw_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_channel_listen_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_channel_count_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_lsp_send_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_encap_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_encap_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_encap_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_encap_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_encap_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_prefix_set_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_prefix_set_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_prefix_set_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_prefix_set_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_prefix_set_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_prefix_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_prefix_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_prefix_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_fastpath_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_fastpath_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_fastpath_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_fastpath_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_fastpath_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_ftn_clear_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_lsp_clear_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_stats_clear_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_trace_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_transit_add(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_transit_set(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_transit_del(struct ler_txn *txn, struct nlattr **tb);
int ler_nl_transit_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_transit_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_in_segment_watch_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_in_segment_get_doit(struct sk_buff *skb, struct genl_info *info);
int ler_nl_in_segment_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int ler_nl_follower_get_dumpit(struct sk_buff *skb, struct netlink_callback *cb);

#endif
