SELECT id FROM launches
WHERE started IS :started AND build = :build AND suite IS :suite AND definition IS :definition
