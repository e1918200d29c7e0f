# A machine
MACHINE

State size (State set will be (0,1....,size-1)):
# <-- here
2

Marker states:
0

Vocal states:

Transitions:
0 11 1
1 10 0
