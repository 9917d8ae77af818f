#!/bin/sh
# Starts a data node or a Sentinel: start.sh node|sentinel [more flags of redis-server]
#
# Each keeps its role in a file in its working folder, which Redis rewrites at a failover. This script writes that
# file at the first start, and again if the volume was lost or the group has new addresses.
#
# SELF           the name or address of this one
# FIRST_PRIMARY  that of the first node, which says who is the primary while no Sentinel does
# SENTINELS      those of the Sentinels, with spaces between
# ADDRESSES      NAME=ADDRESS for each name, with spaces between. A slow look-up would keep Sentinels from failing over.
# REDISCLI_AUTH  the password of them all
set -eu
trap exit TERM

role=$1
shift
shipped=$(dirname "$0")
: "${NODE_PORT:=6379}" "${SENTINEL_PORT:=26379}" "${ADDRESSES:=}"
earlier_addresses=$(cat addresses 2>/dev/null || true)

ask() {
  timeout 2 redis-cli -e "$@" 2>/dev/null
}

address_of() {
  for pair in $ADDRESSES; do
    if [ "${pair%=*}" = "$1" ]; then set -- "${pair#*=}"; fi
  done
  echo "$1"
}

earlier_name_of() {
  for pair in $earlier_addresses; do
    if [ "${pair#*=}" = "$1" ]; then set -- "${pair%=*}"; fi
  done
  echo "$1"
}

primary_by_sentinels() {
  for name in $SENTINELS; do
    reply=$(ask -h "$(address_of "$name")" -p "$SENTINEL_PORT" sentinel get-master-addr-by-name main) || continue
    if [ -n "$reply" ]; then
      echo "$reply" | head -n 1
      return
    fi
  done
  return 1
}

primary_by_first_node() {
  if [ "$SELF" = "$FIRST_PRIMARY" ]; then
    followed=$(awk '$1 == "replicaof" { print $2 }' node.conf 2>/dev/null || true)
    address_of "$(earlier_name_of "${followed:-$SELF}")"
    return
  fi
  reply=$(ask -h "$(address_of "$FIRST_PRIMARY")" -p "$NODE_PORT" role) || return 1
  case $reply in
    master*) address_of "$FIRST_PRIMARY" ;;
    slave*) echo "$reply" | sed -n 2p ;;
    *) return 1 ;;
  esac
}

find_primary() {
  by_sentinels=$(primary_by_sentinels) || true
  primary=${by_sentinels:-$(primary_by_first_node)}
}

# A primary that came back empty would empty its replicas too. Only the first node of a new group may have no data.
would_lead_with_no_data() {
  [ "$primary" = "$self" ] && [ ! -d appendonlydir ] || return 1
  [ "$SELF" != "$FIRST_PRIMARY" ] || [ "$by_sentinels" ]
}

# Under new addresses, a role file is from a group that has ended, and the first node may have run alone since.
has_role() {
  [ -e "$1" ] && [ "$earlier_addresses" = "$ADDRESSES" ]
}

keep_role() {
  cat >"$1.new"
  mv "$1.new" "$1"
  echo "$ADDRESSES" >addresses
}

start_node() {
  if ! has_role node.conf; then
    while :; do
      if ! find_primary; then
        echo "Waiting for the first node or a Sentinel."
      elif would_lead_with_no_data; then
        echo "This node has lost its data. Waiting for the Sentinels to promote another."
      else
        break
      fi
      sleep 1
    done
    { [ "$primary" = "$self" ] || echo "replicaof $primary $NODE_PORT"; } | keep_role node.conf
  fi
  exec redis-server ./node.conf --include "$shipped/redis.conf" --port "$NODE_PORT" --replica-announce-ip "$self" \
    --requirepass "$REDISCLI_AUTH" --masterauth "$REDISCLI_AUTH" "$@"
}

start_sentinel() {
  if ! has_role sentinel.conf; then
    # So a Sentinel never names a primary that has yet to start, which `start_node` would take for a loss.
    until find_primary && ask -h "$primary" -p "$NODE_PORT" role | head -n 1 | grep -qx master; do
      echo "Waiting for the primary."
      sleep 1
    done
    keep_role sentinel.conf <<END
requirepass "$REDISCLI_AUTH"
sentinel announce-ip $self
sentinel monitor main $primary $NODE_PORT 2
sentinel auth-pass main "$REDISCLI_AUTH"
$(cat "$shipped/sentinel.conf")
END
  fi
  exec redis-server ./sentinel.conf --sentinel --port "$SENTINEL_PORT" "$@"
}

case $ADDRESSES in *\$*)
  echo "A Service of the group did not exist when this container started. The next start will look again." >&2
  exit 1
esac

# Sentinels that knew one node by both its name and its address could make it follow itself. So a group that was set up
# with names keeps them until all of it has been stopped.
if [ "$ADDRESSES" ] && [ -z "$earlier_addresses" ] && primary=$(primary_by_sentinels) &&
  [ "$(address_of "$primary")" != "$primary" ]; then
  echo "This group uses host names, so a failover waits on DNS. See docs/operate/upgrading.md." >&2
  ADDRESSES=
fi

self=$(address_of "$SELF")
"start_$role" "$@"
