#!/bin/sh
# Starts the image's server. Its two defaults give way to the same flags after the image's name.
set -eu

listen=yes model=yes
for argument in "$@"; do
    case $argument in
    --listen | --listen=*) listen= ;;
    --model | --model=*) model= ;;
    --) break ;; # An engine's own command line follows.
    esac
done
exec postedit serve ${listen:+--listen=0.0.0.0:8080} ${model:+--model=/model} "$@"
