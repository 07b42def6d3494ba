# @package _global_
# Sets two saved runs side by side. Runs no method.
source_dir: ??? # Two folders: [A,B].
