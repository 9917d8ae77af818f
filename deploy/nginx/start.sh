#!/bin/sh
# Writes the two parts of nginx.conf that depend on the container's network, and starts nginx with any more flags.
set -eu

# A short life for answers, because a container that is replaced may get a new address.
awk '$1 == "nameserver" { servers = servers " " ($2 ~ /:.*:/ ? "[" $2 "]" : $2) }
  END { print "resolver" servers " valid=2s;" }' /etc/resolv.conf >/tmp/resolver.conf

echo "listen 8080;" >/tmp/listen.conf
# On a kernel without IPv6, nginx would not start with this line.
[ ! -e /proc/net/if_inet6 ] || echo "listen [::]:8080;" >>/tmp/listen.conf

exec nginx -c /etc/rfifo-proxy/nginx.conf -g "daemon off;" "$@"
